import { type Email, type EmbedOptions, MailinlayError } from '@mailinlay/core';
import { abortable, Edits, FileFinder, redact, resolveOptions } from '@mailinlay/core/internal';
import { Beside } from './beside.js';
import { type MjmlResult, notCompiled } from './compiler.js';
import { droppedInclude, REFUSED } from './dropped-include.js';
import { embedHtml } from './embed-html.js';
import { validationWarning } from './place.js';
import { mentionsIn } from './references.js';
import { includedFrom, type MjmlNode, nodesOf, placeOfNode, urlsOf } from './tree.js';

/** Embeds the images of what `mjml2html` gives: MJML 4's result or MJML 5's promise. */
export async function embedMjml(
  result: MjmlResult | PromiseLike<MjmlResult>,
  options: EmbedOptions = {},
): Promise<Email> {
  const compiled = Promise.resolve(result).catch((cause) => Promise.reject(notCompiled(cause)));
  // Bad options or an abort must not leave MJML's own failure unhandled.
  compiled.catch(() => {});
  const settings = resolveOptions(options);
  const { baseDirs: roots, limits } = settings;
  return abortable(settings, async (signal) => {
    const { html, json, errors = [] } = checked(await compiled);
    const nodes = nodesOf(json);
    checkNodes(nodes, errors);

    const beside = new Beside({ finder: new FileFinder(), roots, settings, signal });
    const rebased = nodes.some(includedFrom) ? await rebase(html, nodes, beside, limits.elements) : html;
    const placeOf = (url: string) => {
      const written = beside.strip(url);
      const node = nodes.find((node) => urlsOf(node, limits.elements).map(redact).includes(written));
      return node && placeOfNode(node, roots);
    };
    const email = await embedHtml(rebased, { ...options, signal }, placeOf, beside);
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
async function rebase(html: string, nodes: readonly MjmlNode[], beside: Beside, maxElements: number) {
  const prefixes = new Map<string, string>();
  for (const node of nodes) {
    const folder = includedFrom(node);
    for (const url of urlsOf(node, maxElements)) {
      const prefix = folder ? await beside.prefixFor(url, folder) : '';
      if ((prefixes.get(url) ?? prefix) !== prefix) throw ambiguous(redact(url));
      prefixes.set(url, prefix);
    }
  }
  const edits = new Edits(html);
  for (const { url, start } of mentionsIn(html, maxElements)) edits.insert(start, prefixes.get(url) ?? '');
  return edits.toString();
}

function ambiguous(url: string): MailinlayError {
  return new MailinlayError(
    'AMBIGUOUS_PATH',
    `"${url}" is written in files of different folders, and MJML's output no longer says which is which. Use renderMjml, or rename one of the images.`,
    { url },
  );
}
