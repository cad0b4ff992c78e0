const TEMPLATE_TAG = /\{[{%]|\$\{|<%|\*\|/;
const LOOSE_TEMPLATE_TAG = /<\?|\[\[|\[%|%%\w|\{[a-z_$][\w.$]*\}|%7B%7B|%(?![\da-f]{2})[a-z_][\w.-]*%/i;

export function isPlaceholder(text: string): boolean {
  return TEMPLATE_TAG.test(text) || (!/^\s*data:/i.test(text) && LOOSE_TEMPLATE_TAG.test(text));
}
