import { type Decoded, decodeText } from '../html/decode.js';

/** CSS Syntax 3 §3.2. The `@charset` rule is taken out, since the text is no longer in that encoding. */
export async function decodeCss(bytes: Buffer, label?: string): Promise<Decoded> {
  const rule = /^@charset "([\w-]+)";\s*/i;
  const { text, warnings } = await decodeText(
    bytes,
    label ?? rule.exec(bytes.toString('latin1', 0, 64))?.[1],
  );
  return { text: text.replace(rule, ''), warnings };
}
