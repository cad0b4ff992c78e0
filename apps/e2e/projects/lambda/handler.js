export { send as handler } from './send.js';
