import { type InlinePart, MailinlayError } from '@mailinlay/core';
import { formatBytes, messageOf } from '@mailinlay/core/internal';
import { readEmail, type TreeNode } from '@mailinlay/inspect';
import type { MessageFlags } from '../flags.js';
import type { PrepareOptions } from '../message/prepare.js';
import { asNote, verdictOn, weightOf } from '../review/format.js';
import { inspectMessage, open, type SavedMessage, type Template } from '../review/open.js';
import { review } from '../review/review.js';
import type { Finding, Letter, Part, WatchState } from '../viewer/model.js';

/** A thumbnail is the image itself, so a large one gets none. */
const THUMBNAIL_BYTES = 512 * 1024;

/** What one build gives the page. */
export interface Snapshot {
  readonly state: WatchState;
  readonly eml?: Buffer;
}

/** Never fails: whatever goes wrong is among the findings. */
export async function takeSnapshot(
  typed: string,
  flags: MessageFlags,
  options: PrepareOptions,
): Promise<Snapshot> {
  try {
    const opened = await open(typed, options);
    return await ('eml' in opened ? ofMessage(opened) : ofTemplate(opened, flags, options));
  } catch (error) {
    const code = error instanceof MailinlayError ? error.code : 'FAILED';
    const findings: Finding[] = [{ code, severity: 'error', message: messageOf(error) }];
    return { state: { file: typed, verdict: verdictOn(findings), findings } };
  }
}

async function ofTemplate(
  template: Template,
  flags: MessageFlags,
  options: PrepareOptions,
): Promise<Snapshot> {
  const { file, faults, notes, prepared } = await review(template, flags, options);
  const state = { file, verdict: verdictOn(faults), findings: [...faults, ...notes.map(asNote)] };
  if (!prepared) return { state };
  const eml = await prepared.message.toBuffer();
  const { previewHtml, tree } = await inspectMessage({ file, eml });
  const { text, attachments } = prepared.content.email;
  const letter: Letter = {
    subject: file,
    size: weightOf(prepared),
    text,
    previewHtml,
    tree: partOf(tree, attachments),
  };
  return { state: { ...state, letter }, eml };
}

async function ofMessage(message: SavedMessage): Promise<Snapshot> {
  const { file, eml } = message;
  const { previewHtml, tree, problems, notes } = await inspectMessage(message);
  const { text } = await readEmail(eml).catch(() => ({ text: undefined }));
  const letter: Letter = {
    subject: file,
    size: formatBytes(eml.length),
    text,
    previewHtml,
    tree: partOf(tree, []),
  };
  const findings = [...problems, ...notes.map(asNote)];
  return { state: { file, verdict: verdictOn(problems), findings, letter }, eml };
}

function partOf(node: TreeNode, parts: readonly InlinePart[]): Part {
  const image = parts.find(({ cid, contentType }) => cid === node.cid && contentType.startsWith('image/'));
  const picture =
    image && node.size <= THUMBNAIL_BYTES
      ? { thumbnail: `data:${image.contentType};base64,${image.content.toString('base64')}` }
      : undefined;
  const children = node.children.map((child) => partOf(child, parts));
  return { ...node, size: formatBytes(node.size), picture, children };
}
