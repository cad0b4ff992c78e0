export { isNextJsUrl, NEXT_JS_URL_CURE } from './file-errors.js';
