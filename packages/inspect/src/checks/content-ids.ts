import { printable } from '../printable.js';
import { type Problem, problem } from '../problem.js';
import type { Mail, Part } from '../read/part.js';
import type { Usage } from './usage.js';

/** RFC 2045 §7 asks for an "@" too, but Gmail itself writes none. */
const WELL_FORMED = /^(?:\([^()]*\)\s*)?<[!-;=?-~]+>(?:\s*\([^()]*\))?$/;

export function* checkContentIds({ parts }: Mail, { used }: Usage): Generator<Problem> {
  const earlier = new Map<string, Part[]>();
  for (const part of parts) {
    const { contentId, cid, parent } = part;
    if (contentId !== undefined && !WELL_FORMED.test(contentId)) {
      const message = `The Content-ID "${printable(contentId)}" is malformed, and clients may not match it. Write it in angle brackets, in ASCII with no spaces, as in <logo@example.com>.`;
      yield problem('warning', part, 'MALFORMED_CID', message);
    }
    // RFC 2046 §5.1.4: alternatives with the same information may share one.
    if (!cid || parent?.contentType === 'multipart/alternative') continue;
    const twins = earlier.get(cid) ?? [];
    if (twins.length > 0) {
      const isShadowed =
        !used.has(part) && twins.some((twin) => used.has(twin) && !twin.content.equals(part.content));
      const effect = isShadowed ? ' with other bytes, and only one of them can show' : '';
      const message = `The Content-ID <${printable(cid)}> is on more than one part${effect}. Give each part its own, and send equal images once.`;
      yield problem(isShadowed ? 'error' : 'warning', part, 'DUPLICATE_CID', message);
    }
    earlier.set(cid, [...twins, part]);
  }
}
