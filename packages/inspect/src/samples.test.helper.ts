import { scanHtml } from '@mailinlay/core/internal';
import { png } from '@mailinlay/testing';
import { inspect } from './index.js';

export const [RED, BLUE] = [png(0xff0000), png(0x0000ff)];
export const SVG = '<svg xmlns="http://www.w3.org/2000/svg"/>';
export const LOGO = '<img src="cid:logo@x">';
export const dataUrl = (image) => `data:image/png;base64,${image.toString('base64')}`;

export const found = async (eml) =>
  (await inspect(eml)).problems.map(({ severity, code }) => `${severity} ${code}`);

/** What the frames of the preview hold. */
export async function bodies(eml) {
  const { elements } = scanHtml((await inspect(eml)).previewHtml, { attributes: new Set(['srcdoc']) });
  return elements.flatMap(({ attributes }) => attributes.find(({ name }) => name === 'srcdoc')?.value ?? []);
}
