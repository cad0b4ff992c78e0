export { type Inspection, inspect } from './inspect.js';
export type { Problem } from './problem.js';
export { formatTree, type TreeNode } from './tree.js';
