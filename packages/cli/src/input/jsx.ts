const LEADING_COMMENTS = /^(?:\s|\/\/.*|\/\*[\s\S]*?\*\/|['"]use \w+['"];?)*/;
const STATEMENTS = [
  /^import\s+(?:['"]|[\w\s{},*$]+?\bfrom\s*['"])/,
  /^export\s+(?:default|const|function|async|class|interface|type)\b/,
  /^(?:const|let|var)\s+(?:[\w$]+|\{[^{}]*\})\s*(?::[^=\n]+)?=/,
  /^(?:async\s+)?function\s+[\w$]+\s*[(<]/,
  /^(?:interface\s+\w+\s*\{|type\s+\w+\s*=|module\.exports\b)/,
];

/** Unlike `style={{name}}`, which is a template's. */
const STYLE_OBJECT = /<\w[^<>]*\sstyle=\{\{\s*\w+\s*:/;
const COMPONENT_WITH_EXPRESSION = /<[A-Z][a-z]\w*\s[^<>]*=\{(?![{%])/;
const EMAIL_COMPONENT = /<(?:Container|Heading|Preview|Tailwind|Mjml\w*)[\s>]/;

/** A module of JavaScript or TypeScript, or the markup alone of a React component. */
export function isJsx(source: string): boolean {
  const code = source.replace(LEADING_COMMENTS, '');
  if (STATEMENTS.some((statement) => statement.test(code))) return true;
  // A doctype or a comment is a syntax error in JSX.
  if (!code.startsWith('<') || code.includes('<!')) return false;
  if (code.startsWith('<>') || STYLE_OBJECT.test(code)) return true;
  return /^<[A-Z][a-z]/.test(code) && (COMPONENT_WITH_EXPRESSION.test(code) || EMAIL_COMPONENT.test(code));
}
