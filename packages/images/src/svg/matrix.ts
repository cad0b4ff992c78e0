import type { Node } from './node.js';
import { numbersIn } from './values.js';

/** How a coordinate system is scaled, turned and skewed. Where it is moved to is left out. */
export type Matrix = readonly [a: number, b: number, c: number, d: number];

export const IDENTITY: Matrix = [1, 0, 0, 1];

export function scaleOf([a, b, c, d]: Matrix): number {
  return Math.max(Math.hypot(a, b), Math.hypot(c, d));
}

/** Its axes lie along those of the picture. */
export function isUpright(matrix: Matrix): boolean {
  const [a, b, c, d] = matrix.map((value) => Math.abs(value) <= scaleOf(matrix) / 100);
  return Boolean((b && c) || (a && d));
}

/** The coordinate system in a node. `sizedBy` is the <use> that shows it, if one does. */
export function matrixIn({ attributes }: Node, outer: Matrix, sizedBy?: Node): Matrix {
  const transforms = attributes.get('transform') ?? attributes.get('patternTransform') ?? '';
  let matrix = outer;
  for (const [, name = '', list = ''] of transforms.matchAll(/(\w+) ?\(([^)]*)\)/g))
    matrix = multiply(matrix, matrixOf(name, numbersIn(list)));
  const [, , ...box] = numbersIn(attributes.get('viewBox') ?? '');
  const scales = ['width', 'height']
    .map((side) => sizedBy?.attributes.get(side) ?? attributes.get(side) ?? '%')
    .map((side, index) => (side.endsWith('%') ? 0 : Number.parseFloat(side) / (box[index] ?? Infinity)));
  const scale = Math.max(...scales) || 1;
  return multiply(matrix, [scale, 0, 0, scale]);
}

function matrixOf(name: string, [first = 0, second = first, third = 0, fourth = 0]: number[]): Matrix {
  const angle = (first * Math.PI) / 180;
  if (name === 'matrix') return [first, second, third, fourth];
  if (name === 'scale') return [first, 0, 0, second];
  if (name === 'rotate') return [Math.cos(angle), Math.sin(angle), -Math.sin(angle), Math.cos(angle)];
  return [1, name === 'skewY' ? Math.tan(angle) : 0, name === 'skewX' ? Math.tan(angle) : 0, 1];
}

function multiply([a, b, c, d]: Matrix, [e, f, g, h]: Matrix): Matrix {
  return [a * e + c * f, b * e + d * f, a * g + c * h, b * g + d * h];
}
