// The door for the command, described in docs/architecture.md. It pins this package's exact version: this is not public API.

export { notesOnHtml } from './checks/notes.js';
export { isMail } from './read/input.js';
export { repairEmail, type SavedMessage } from './repair/repair-email.js';
