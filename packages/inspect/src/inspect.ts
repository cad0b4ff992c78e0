import type { Warning } from '@mailinlay/core';
import { findProblems } from './checks/find-problems.js';
import { notesOn } from './checks/notes.js';
import { Linker } from './links.js';
import { previewPage } from './preview/page.js';
import type { Problem } from './problem.js';
import type { EmlInput } from './read/input.js';
import { readMail } from './read/split.js';
import { type TreeNode, treeOf } from './tree.js';

export interface Inspection {
  readonly tree: TreeNode;
  /** Errors first. */
  readonly problems: Problem[];
  /** What is no problem but may surprise: a tracking pixel or a background that brings up the remote-content banner. */
  readonly notes: Warning[];
  /** One page that runs no script and fetches nothing. It is made when it is first read. */
  readonly previewHtml: string;
}

/** Reads a message as it is saved in an `.eml` file: its MIME tree, what is wrong with it, and how it looks. */
export async function inspect(eml: EmlInput): Promise<Inspection> {
  const mail = await readMail(eml);
  const sources = new Linker().link(mail);
  let preview: string | undefined;
  return {
    tree: treeOf(mail.root),
    problems: findProblems(mail, sources),
    notes: notesOn(sources),
    get previewHtml() {
      preview ??= previewPage(mail, sources);
      return preview;
    },
  };
}
