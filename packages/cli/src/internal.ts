// The door for the playground, which takes the same inputs as the command. This is not public API.

export { SeveralEmails } from './export/find-entry.js';
export { embedInput } from './input/embed-input.js';
export { composeContent } from './message/compose-content.js';
