// MJML ships no types.
declare module 'mjml' {
  const mjml2html: import('./compiler.js').Compiler;
  export default mjml2html;
}
