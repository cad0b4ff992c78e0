import { basename, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { MailinlayError, type Warning } from '@mailinlay/core';
import type { Fault } from '@mailinlay/core/internal';
import { SeveralEmails } from '../export/find-entry.js';
import type { MessageFlags } from '../flags.js';
import { type Prepared, type PrepareOptions, prepare } from '../message/prepare.js';
import { notesOn } from '../message/summary.js';
import { inFlags } from '../terminal.js';
import type { Finding } from '../viewer/model.js';
import type { Template } from './open.js';

export interface Review {
  readonly file: string;
  /** Each in the file where it is written. An error is one that stops `build`. */
  readonly faults: readonly Finding[];
  readonly notes: readonly Warning[];
  /** Missing when an error left nothing to build. */
  readonly prepared?: Prepared;
  /** The emails of a zip or folder that has several, none of which was chosen. */
  readonly choices?: readonly string[];
}

/** A message names its own place, which would be said twice beside "file:line". */
const PLACE_IN_WORDS = / \((?:in ".*?", from )?line \d+(?:, column \d+| of .+?)?\)(?=: )/;

/** Builds a template as `build` would, but goes on after an error, so that every fault is found. */
export async function review(
  template: Template,
  flags: MessageFlags,
  options: PrepareOptions,
): Promise<Review> {
  let { file } = template;
  const onEntry = (entry: string) => {
    file = entryName(template.file, entry);
  };
  const toFinding = (fault: Fault) => findingOf(fault, file, template);
  const warnings: Warning[] = [];
  try {
    const prepared = await prepare(template.input, flags, { ...options, keepGoing: true, onEntry }, warnings);
    const faults = inOrder(warnings.map(toFinding), file);
    const notes = await notesOn(prepared);
    return {
      file,
      faults,
      notes: notes.map((note) => ({ ...note, message: inFlags(note.message) })),
      prepared,
    };
  } catch (error) {
    if (!(error instanceof MailinlayError)) throw error;
    const last = { ...error, message: error.message, fatal: true };
    const faults = inOrder([...warnings, last].map(toFinding), file);
    return { file, faults, notes: [], ...(error instanceof SeveralEmails && { choices: error.choices }) };
  }
}

function entryName(container: string, entry: string): string {
  return container.includes('://') ? `${container}/${entry}` : join(container, entry);
}

function findingOf(fault: Fault, main: string, template: Template): Finding {
  const { code, message, url, fatal, source } = fault;
  const { line, column } = source ?? fault;
  return {
    code,
    severity: fatal ? 'error' : 'warning',
    message: inFlags(line === undefined ? message : message.replace(PLACE_IN_WORDS, '')),
    file: source ? sourceName(source.file, template) : main,
    line,
    column,
    url,
  };
}

/** An include or a stylesheet is named as its template was: from the current folder, or in full. */
function sourceName(path: string, { file, input }: Template): string {
  // A zip that was piped or downloaded stands for a folder of its name at the root.
  const zipRoot = 'content' in input && !input.path && resolve(sep, basename(input.name)) + sep;
  if (zipRoot && path.startsWith(zipRoot)) return entryName(file, path.slice(zipRoot.length));
  return isAbsolute(path) && !isAbsolute(file) ? relative('.', path) : path;
}

/** Each once, since a file that is included twice has its faults twice. The template's own come first. */
function inOrder(faults: readonly Finding[], main: string): Finding[] {
  const distinct = new Map(faults.map((fault) => [JSON.stringify(fault), fault]));
  const files = [main, ...faults.map(({ file }) => file)];
  const lineOf = ({ line }: Finding) => line ?? Number.MAX_SAFE_INTEGER;
  return [...distinct.values()].sort(
    (a, b) => files.indexOf(a.file) - files.indexOf(b.file) || lineOf(a) - lineOf(b),
  );
}

export function errorsAmong(problems: readonly Finding[]): number {
  return problems.filter(({ severity }) => severity === 'error').length;
}
