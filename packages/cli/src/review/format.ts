import { styleText } from 'node:util';
import type { Warning } from '@mailinlay/core';
import { formatBytes } from '@mailinlay/core/internal';
import type { Prepared } from '../message/prepare.js';
import { whatWentWhere } from '../message/summary.js';
import { count, printable } from '../terminal.js';
import type { Finding } from '../viewer/model.js';
import { errorsAmong } from './review.js';

const COLOURS = { error: 'red', warning: 'yellow', note: 'cyan' } as const;

export function asNote(note: Warning): Finding {
  return { ...note, severity: 'note' };
}

/** As compilers write it, so that an editor or a CI log can link to the place. */
export function findingLine(
  { file, line, column, severity, message, code }: Finding,
  inColour = false,
): string {
  const place = file === undefined ? '' : `${[file, line, column].filter(Boolean).join(':')}: `;
  const label = inColour ? styleText(COLOURS[severity], severity) : severity;
  return `${printable(place)}${label}: ${printable(`${message} [${code}]`)}`;
}

export function verdictOn(problems: readonly Finding[]): string {
  if (problems.length === 0) return 'no problems';
  const errors = errorsAmong(problems);
  return `${count(errors, 'error')}, ${count(problems.length - errors, 'warning')}`;
}

/** The whole message as it is sent, and the HTML alone, since that is what Gmail clips. */
export function weightOf(prepared: Prepared): string {
  const html = formatBytes(Buffer.byteLength(prepared.content.email.html));
  return `${formatBytes(prepared.message.size ?? 0)}, with ${html} of HTML and ${whatWentWhere(prepared).join(', ')}`;
}
