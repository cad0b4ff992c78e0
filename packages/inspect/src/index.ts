export { type ReceivedEmail, readEmail } from './email/read-email.js';
export { type Inspection, inspect } from './inspect.js';
export type { Problem } from './problem.js';
export { formatTree, type TreeNode } from './tree.js';
