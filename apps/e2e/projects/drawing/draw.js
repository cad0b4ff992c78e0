import { embed } from 'mailinlay';
import { optimizeImages } from 'mailinlay/images';

const QUICK = '<rect width="9" height="9"/>';
const ENDLESS = `<path d="M0 0${'L600 600L0 9'.repeat(400)}" stroke="red" stroke-width="500" stroke-linecap="round" stroke-dasharray="0.01"/>`;

/** Draws an SVG before and after one that has to be stopped, and reports what came of each. */
export async function draw() {
  const outcomes = [];
  // Without a drawing process, Mailinlay says so with a warning of the process.
  process.on('warning', ({ code }) => code === 'NO_DRAWING_PROCESS' && outcomes.push(code));
  for (const [shape, timeoutMs] of [
    [QUICK, 60_000],
    [ENDLESS, 200],
    [QUICK, 60_000],
  ]) {
    const html = `<svg width="600" height="600">${shape}</svg>`;
    const email = await embed(html, { transform: optimizeImages(), cache: false, limits: { timeoutMs } });
    outcomes.push(email.attachments[0]?.contentType ?? email.warnings[0].message);
  }
  return outcomes;
}
