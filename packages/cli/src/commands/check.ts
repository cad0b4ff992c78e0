import { MailinlayError, type Warning } from '@mailinlay/core';
import type { MessageFlags } from '../flags.js';
import { optionsOf } from '../message/options.js';
import type { PrepareOptions } from '../message/prepare.js';
import { contentsOf } from '../message/summary.js';
import { asNote, findingLine, verdictOn, weightOf } from '../review/format.js';
import { inspectMessage, open, type SavedMessage, shownName, type Template } from '../review/open.js';
import { errorsAmong, review } from '../review/review.js';
import { count, fail, printable } from '../terminal.js';
import type { Finding } from '../viewer/model.js';

interface CheckFlags extends MessageFlags {
  readonly strict?: boolean;
}

interface Result {
  readonly file: string;
  readonly problems: readonly Finding[];
  readonly notes: readonly Warning[];
  /** The weight of a template, or the tree of a saved message: as text, and for the JSON. */
  readonly summary: string;
  readonly fields: object;
  readonly kind: 'template' | 'message' | 'unreadable';
}

export async function check(files: readonly string[], flags: CheckFlags): Promise<void> {
  const options = await optionsOf(flags);
  const fails = ({ problems }: Result) => (flags.strict ? problems.length : errorsAmong(problems)) > 0;
  const results: Result[] = [];
  for (const file of files) {
    for await (const result of checkFile(file, flags, options)) {
      results.push(result);
      if (fails(result)) process.exitCode = 1;
      if (!flags.json && result.kind !== 'unreadable') process.stdout.write(describe(result));
    }
  }
  if (flags.json) process.stdout.write(`${JSON.stringify(results.map(toJson), null, 2)}\n`);
  else if (results.some(({ kind }) => kind === 'template')) {
    const failed = results.filter(fails).length;
    const verdict = verdictOn(results.flatMap(({ problems }) => problems));
    const outcome = failed > 0 ? `${failed} failed` : 'all passed';
    process.stdout.write(`Checked ${count(results.length, 'email')}, ${outcome}: ${verdict}\n`);
  }
}

/** One file that cannot be read does not keep the others from being checked. */
async function* checkFile(
  typed: string,
  flags: MessageFlags,
  options: PrepareOptions,
): AsyncGenerator<Result> {
  try {
    const opened = await open(typed, options);
    if ('eml' in opened) yield await checkMessage(opened);
    else yield* checkTemplate(opened, flags, options);
  } catch (error) {
    if (!(error instanceof MailinlayError)) throw error;
    fail(error);
    const problems = [{ code: error.code, severity: 'error', message: error.message } as const];
    yield {
      kind: 'unreadable',
      file: shownName(typed),
      problems,
      notes: [],
      summary: '',
      fields: { tree: null },
    };
  }
}

async function checkMessage(message: SavedMessage): Promise<Result> {
  const { formatTree } = await import('@mailinlay/inspect');
  const { tree, problems, notes } = await inspectMessage(message);
  return {
    kind: 'message',
    file: message.file,
    problems,
    notes,
    summary: formatTree(tree),
    fields: { tree },
  };
}

/** Of a zip or folder with several emails, each is checked. */
async function* checkTemplate(
  template: Template,
  flags: MessageFlags,
  options: PrepareOptions,
): AsyncGenerator<Result> {
  const { file, faults, notes, prepared, choices } = await review(template, flags, options);
  if (choices) {
    for (const entry of choices) yield* checkTemplate(template, flags, { ...options, entry });
    return;
  }
  const summary = prepared ? weightOf(prepared) : 'not built';
  yield {
    kind: 'template',
    file,
    problems: faults,
    notes,
    summary,
    fields: prepared ? contentsOf(prepared) : {},
  };
}

function describe({ kind, file, problems, notes, summary }: Result): string {
  const inColour = process.stdout.isTTY && process.stdout.hasColors();
  const heading = `${printable(file)}: ${verdictOn(problems)}${kind === 'template' ? ` (${summary})` : `\n${summary}`}`;
  const lines = [...problems, ...notes.map(asNote)].map((finding) => findingLine(finding, inColour));
  return `${[heading, ...lines].join('\n')}\n\n`;
}

function toJson({ file, fields, problems, notes }: Result): object {
  return { file, ...fields, problems, ...(notes.length > 0 && { notes }) };
}
