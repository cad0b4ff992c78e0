import { statSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { type Email, type EmbedOptions, MailinlayError } from '@mailinlay/core';
import {
  type AdapterOptions,
  type Fault,
  invalidOption,
  sourceOf,
  withReader,
} from '@mailinlay/core/internal';
import { Beside } from './beside.js';
import {
  type Compiler,
  installedCompiler,
  notCompiled,
  type ValidationError,
  validationWarning,
} from './compiler.js';
import { embedHtml } from './embed-html.js';
import { Expander } from './expand.js';
import { join, type Piece, placeOfLine } from './pieces.js';

export interface RenderMjmlOptions extends EmbedOptions {
  /** MJML's own options, such as `{ minify: true }`, or the `mjml2html` function to compile with. */
  readonly mjml?: Compiler | object;
}

/** Those of MJML's options that are about its files, which we read in its place. */
interface FileOptions {
  readonly filePath?: string;
  readonly includePath?: string | readonly string[];
  readonly preprocessors?: readonly ((mjml: string) => string)[];
}

/** Compiles MJML, given as text, bytes, a stream or a file's URL, and embeds its images. */
export async function renderMjml(
  source: string | Uint8Array | AsyncIterable<string | Uint8Array> | URL,
  options: RenderMjmlOptions = {},
): Promise<Email> {
  return withReader(options, async (reader) => {
    const { mjml = {} } = options;
    if (Object(mjml) !== mjml)
      throw invalidOption('mjml', "an object of MJML's options, or its mjml2html function");
    if (typeof source === 'string' && /^[^<\n]{1,1024}\.mjml$/i.test(source)) throw pathAsSource(source);
    const {
      filePath,
      includePath = [],
      preprocessors = [],
      ...rest
    }: FileOptions = typeof mjml === 'function' ? {} : mjml;

    const input = await reader.readHtml(source).catch(inMjmlTerms);
    const compile = typeof mjml === 'function' ? (mjml as Compiler) : await installedCompiler();
    const folder = input.folder ?? (filePath && folderOf(filePath));
    const extra = [includePath].flat().map((path) => resolve(folder ?? '', path));
    const roots = [...reader.baseDirs, ...extra, ...(folder ? [folder] : [])];
    const beside = new Beside(reader, roots);
    const { keepGoing = false }: AdapterOptions = options;
    const preprocess = (text: string) => preprocessors.reduce((each, step) => step(each), text);
    const expander = new Expander(reader, roots, beside, preprocess, keepGoing);
    const pieces = await expander.expand(input.text, folder);

    const { html, errors = [] } = await run(compile, pieces, rest);
    const based = { ...options, baseDir: [...new Set(roots)], baseUrl: options.baseUrl ?? input.url };
    const email = await embedHtml(html, reader, based, expander.references(), beside);
    const invalid = errors.map((error) => warningFor(error, pieces, keepGoing));
    return { ...email, warnings: [...input.warnings, ...expander.warnings, ...invalid, ...email.warnings] };
  });
}

/** MJML takes a file or a folder. For a path that does not exist, only its name can tell which. */
function folderOf(filePath: string): string {
  const isFolder = statSync(filePath, { throwIfNoEntry: false })?.isDirectory() ?? !extname(filePath);
  return resolve(isFolder ? filePath : dirname(filePath));
}

async function run(compile: Compiler, pieces: readonly Piece[], options: object) {
  try {
    // MJML itself never opens a file, whatever the source holds.
    return await compile(join(pieces), { ...options, ignoreIncludes: true });
  } catch (cause) {
    // With validationLevel: 'strict', the lines that MJML names are those of the joined text.
    const found = (cause as { errors?: ValidationError[] } | undefined)?.errors;
    const warnings = found?.map((error) => warningFor(error, pieces));
    if (!warnings?.[0]) throw notCompiled(cause);
    const message = warnings.map((warning) => warning.message).join('\n');
    throw new MailinlayError('INVALID_MJML', message, { line: warnings[0].line, cause });
  }
}

function warningFor(error: ValidationError, pieces: readonly Piece[], withSource = false): Fault {
  const place = error.line ? placeOfLine(pieces, error.line) : undefined;
  return { ...validationWarning(error, place), ...(withSource && { source: sourceOf(place) }) };
}

function pathAsSource(path: string): MailinlayError {
  return new MailinlayError(
    'INVALID_MJML',
    `A string is taken as MJML, and this one looks like a path. Give the file's URL: pathToFileURL(${JSON.stringify(path)}).`,
  );
}

function inMjmlTerms(error: unknown): never {
  if (!(error instanceof MailinlayError) || !/^(?:EMPTY|INVALID)_HTML$/.test(error.code)) throw error;
  throw new MailinlayError(error.code, error.message.replace(/(?<=[Tt]he |of )HTML/g, 'MJML'));
}
