import { dirname } from 'node:path';
import { type Email, type EmbedOptions, MailinlayError } from '@mailinlay/core';
import { Edits, type Reader, redact, withReader } from '@mailinlay/core/internal';
import { Beside } from './beside.js';
import { type MjmlResult, notCompiled, validationWarning } from './compiler.js';
import { droppedInclude, REFUSED } from './dropped-include.js';
import { embedHtml } from './embed-html.js';
import { mentionsIn } from './references.js';
import { includedFrom, type MjmlNode, nodesOf, placeOfNode, referencesIn, urlsOf } from './tree.js';

/** Embeds the images of what `mjml2html` gives: MJML 4's result or MJML 5's promise. */
export async function embedMjml(
  result: MjmlResult | PromiseLike<MjmlResult>,
  options: EmbedOptions = {},
): Promise<Email> {
  const compiled = Promise.resolve(result).catch((cause) => Promise.reject(notCompiled(cause)));
  // Bad options or an abort must not leave MJML's own failure unhandled.
  compiled.catch(() => {});
  return withReader(options, async (reader) => {
    const { baseDirs: roots } = reader;
    const { html, json, errors = [] } = checked(await compiled);
    const nodes = nodesOf(json);
    checkNodes(nodes, errors);

    const beside = new Beside(reader, roots);
    const rebased = nodes.some(includedFrom) ? rebase(html, nodes, beside, reader) : html;
    const email = await embedHtml(rebased, reader, options, referencesIn(nodes, reader), beside);
    const invalid = errors.map((error) => {
      const node = nodes.find(({ line, absoluteFilePath }) =>
        error.formattedMessage?.startsWith(`Line ${line} of ${absoluteFilePath}`),
      );
      return validationWarning(error, placeOfNode(node ?? error, roots));
    });
    return { ...email, warnings: [...invalid, ...email.warnings] };
  });
}

function checked(result: MjmlResult): MjmlResult {
  if (typeof result?.html === 'string') return result;
  throw new MailinlayError(
    'INVALID_MJML',
    'embedMjml takes what mjml2html() gives. For MJML source use renderMjml, and for HTML use embed.',
  );
}

/** The tree shows a dropped include even where the HTML does not: in `mj-attributes`, or when minified. */
function checkNodes(nodes: readonly MjmlNode[], errors: NonNullable<MjmlResult['errors']>): void {
  for (const { errors = [], line } of nodes) {
    const error = errors.find(({ type }) => type.startsWith('include'));
    if (error) throw droppedInclude(REFUSED, { url: error.params?.file, line });
  }
  const reported = errors.find(({ message }) => message.startsWith('mj-include fails to read'));
  if (reported) throw droppedInclude(REFUSED, { line: reported.line });
}

/** Points each path that an included file names at the file beside it. */
function rebase(html: string, nodes: readonly MjmlNode[], beside: Beside, { baseDirs, limits }: Reader) {
  const meanings = new Map<string, { path: string | undefined; prefix: string }>();
  for (const node of nodes) {
    const file = includedFrom(node);
    for (const url of urlsOf(node, limits.elements)) {
      const path = beside.find(url, file ? [dirname(file), ...baseDirs] : baseDirs)?.realPath;
      const known = meanings.get(url);
      if (known && known.path !== path) throw ambiguous(redact(url));
      if (!known) meanings.set(url, { path, prefix: file ? beside.prefixFor(url, dirname(file)) : '' });
    }
  }
  const edits = new Edits(html);
  for (const { url, start } of mentionsIn(html, limits.elements))
    edits.insert(start, meanings.get(url)?.prefix ?? '');
  return edits.toString();
}

function ambiguous(url: string): MailinlayError {
  return new MailinlayError(
    'AMBIGUOUS_PATH',
    `"${url}" is written in files of different folders, and MJML's output no longer says which is which. Use renderMjml, or rename one of the images.`,
    { url },
  );
}
