export { folder } from './folder.js';
export { httpServer } from './http-server.js';
export { cidOf, png } from './pictures.js';
export { readMail, treeOf } from './read-mail.js';
export { type Arrival, smtpServer } from './smtp-server.js';
