// Core's copy of htmlparser2, for our packages that read XML. It is not in internal.ts, or every first message would load it.

export { Parser } from 'htmlparser2';
