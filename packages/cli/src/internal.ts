// The door for the playground, which takes the same inputs as the command and shares its viewer. This is not public API.

export { SeveralEmails } from './export/find-entry.js';
export { isMjml } from './input/embed-document.js';
export { embedInput } from './input/embed-input.js';
export { refusal } from './input/foreign.js';
export { formatOfText } from './input/format.js';
export { composeContent } from './message/compose-content.js';
export type { Finding, Letter, Part, Picture } from './viewer/model.js';
export { isFromOwnPage, LOOPBACK, listen, pageFile, SECURITY_HEADERS } from './watch/loopback.js';
