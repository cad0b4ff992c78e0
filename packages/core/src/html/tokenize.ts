import { Tokenizer, type TokenizerCallbacks } from 'htmlparser2';

/** What `fastForwardTo` reads and moves. */
interface Cursor {
  readonly buffer: string;
  index: number;
}

/**
 * Most of an email is text and attribute values, through which the tokenizer steps a character at a time.
 * With `indexOf` in place of that one private method, a parse takes a third less. The tokenizer is bundled, so
 * its version is the one that we test, and without the method it would only be slower.
 */
class QuickTokenizer extends Tokenizer {}
Object.assign(QuickTokenizer.prototype, {
  fastForwardTo(this: Cursor, code: number): boolean {
    const found = this.buffer.indexOf(String.fromCharCode(code), this.index + 1);
    this.index = found < 0 ? this.buffer.length - 1 : found;
    return found >= 0;
  },
});

/** Runs htmlparser2's tokenizer over the whole source. Character references stay as they are written. */
export function tokenize(source: string, callbacks: TokenizerCallbacks): void {
  const tokenizer = new QuickTokenizer({ decodeEntities: false, recognizeSelfClosing: true }, callbacks);
  // HTML §13.2.5.42: this opens a comment that ends at the next ">", and the tokenizer would look for "]]>".
  tokenizer.write(source.includes('[CDATA[') ? source.replaceAll('<![CDATA[', '<![cdata[') : source);
  tokenizer.end();
}
