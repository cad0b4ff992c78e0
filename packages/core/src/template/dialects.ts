/**
 * What a tag does. A `value` writes text and an `include` writes markup. An `opening` or a `loop` starts a block,
 * a `branch` such as `else` divides it, and a `closing` ends it. Assignments and plain code are `silent`,
 * and a `comment` does nothing.
 */
export type TagKind = 'value' | 'include' | 'opening' | 'loop' | 'branch' | 'closing' | 'silent' | 'comment';

export interface Dialect {
  /** The mark that opens a tag, and the one that closes it. */
  readonly open: string;
  readonly close: string;
  /** What must follow the opening mark. It tells a tag from CSS, JSON and percent escapes. */
  readonly follows?: RegExp;
  /** Matches the start of a tag that may hold anything, markup too. Other tags must read as code. */
  readonly holdsAnything?: RegExp;
  /** The first pattern that matches the code between the marks gives its kind. */
  readonly kinds: readonly (readonly [RegExp, TagKind])[];
  /** Its blocks are those of a programming language, so one tag can open or close several. */
  readonly hasBraces?: boolean;
}

const ANY = /^/;

/** Handlebars and Mustache, Go, and the values of Liquid, Nunjucks and Jinja. */
const MUSTACHE: Dialect['kinds'] = [
  [/^(?:!|\/\*)/, 'comment'],
  [/^(?:\$\w+\s*:?=|(?:break|continue)$)/, 'silent'],
  [/^(?:else\b|\^$)/, 'branch'],
  [/^(?:#\s*(?:if|unless|with|[>*])|\^|(?:if|with|define|block)\s+[^\s|])/, 'opening'],
  [/^(?:#|range\s+[^\s|])/, 'loop'],
  [/^(?:\/|end$)/, 'closing'],
  [/^(?:[>&{]|template\s+")|\|\s?(?:safe|raw)\b/, 'include'],
];

const BLOCKS = 'if|unless|case|switch|with|block|macro|call|filter|capture|comment|raw|verbatim';
/** The statements of Liquid, Nunjucks and Jinja. */
const STATEMENTS: Dialect['kinds'] = [
  [/^(?:for|tablerow)\b/, 'loop'],
  [new RegExp(`^(?:(?:${BLOCKS})\\b|set\\s[^=]*$)`), 'opening'],
  [/^(?:else|elsif|elif|elseif|when|empty)\b/, 'branch'],
  [new RegExp(`^end(?:${BLOCKS}|for|tablerow|set)\\b`), 'closing'],
  [/^#/, 'comment'],
  [/^(?:assign|set|do|liquid|load|import|from|break|continue)\b/, 'silent'],
  [/^(?:echo|cycle|increment|decrement|now|static|url)\b/, 'value'],
  // Besides `include` and `render`, a service's own statements, such as `unsubscribe`.
  [ANY, 'include'],
];

/** JavaScript, Ruby and PHP. Braces that stay open, or that close an earlier tag's, are counted first. */
const SCRIPT: Dialect['kinds'] = [
  [/^#|^\/\*.*\*\/$/s, 'comment'],
  [/^(?:else|elsif|elseif|when)\b|^(?:case\b.*|default):$/s, 'branch'],
  [/^end(?:if|for|foreach|while|switch)?\b/, 'closing'],
  [/^(?:for|foreach|while|until)\b[^{]*$|\sdo\s*\|[^|]*\|$/, 'loop'],
  [/^(?:if|unless|case|switch)\b[^{;]*$(?<!\send)|\sdo$/, 'opening'],
  [/^(?:=\s*)?(?:include|require|render|yield|raw)(?![a-z])|^==/, 'include'],
  [/^(?:=|echo\b|print\b)/, 'value'],
  [ANY, 'silent'],
];

/** The blocks of mail services: Mailchimp's `*|IF:VIP|*` and Salesforce's `%%[ if @vip then ]%%`. */
const SERVICE_BLOCKS: Dialect['kinds'] = [
  [/^(?:if|ifnot|interested)[:\s](?!.*\bendif$)/is, 'opening'],
  [/^else(?:if)?(?:[:\s]|$)/i, 'branch'],
  [/^end(?::|if\b)/i, 'closing'],
];

const NO_ESCAPE = String.raw`(?!\d[\da-f]|[a-f][\da-f]%)`;
const COMMENT = { holdsAnything: ANY, kinds: [[ANY, 'comment']] } as const;
const UNESCAPED = { kinds: [[ANY, 'include']] } as const;

/** Of two marks that start alike, the longer comes first. A tag that no pattern of `kinds` matches is a value. */
export const DIALECTS: readonly Dialect[] = [
  // Handlebars, Mustache, Liquid, Nunjucks, Jinja, Go and Blade
  { open: '{{!--', close: '--}}', ...COMMENT },
  { open: '{{--', close: '--}}', ...COMMENT },
  { open: '{{{', close: '}}}', follows: /\s*[a-z_@.([]/, ...UNESCAPED },
  { open: '{!!', close: '!!}', ...UNESCAPED },
  {
    open: '{{',
    close: '}}',
    follows: /(?![{%]|\s*-?[\d.]+\s*[,}]|"[^"]*"\s*:)/,
    holdsAnything: /^(?:~?!|-? ?\/\*)/,
    kinds: MUSTACHE,
  },
  { open: '{%', close: '%}', follows: new RegExp(`${NO_ESCAPE}[-+~]?\\s*(?:[a-z#]|$)`), kinds: STATEMENTS },
  { open: '{#', close: '#}', follows: /-?\s|[^{}#]*#\}/, ...COMMENT },
  // EJS, ERB and PHP. In ERB, `<%-` only trims.
  { open: '<%-', close: '%>', kinds: [...SCRIPT.slice(0, -1), [ANY, 'include']], hasBraces: true },
  {
    open: '<%',
    close: '%>',
    follows: new RegExp(NO_ESCAPE),
    holdsAnything: /^(?:#|_? ?\/\*)/,
    kinds: SCRIPT,
    hasBraces: true,
  },
  { open: '<?php', close: '?>', holdsAnything: ANY, kinds: SCRIPT, hasBraces: true },
  { open: '<?', close: '?>', follows: /[=\s]|$/, kinds: SCRIPT, hasBraces: true },
  // JavaScript and FreeMarker. In `${{price}}` the dollar is a currency.
  { open: '${', close: '}', follows: /(?![{%])/, kinds: [] },
  // Mailchimp, Salesforce and Mailjet
  {
    open: '*|',
    close: '|*',
    follows: /[a-z_][^|]{0,200}\|\*/,
    kinds: [...SERVICE_BLOCKS, [/^HTML:/, 'include']],
  },
  { open: '%%[', close: ']%%', kinds: [...SERVICE_BLOCKS, [ANY, 'silent']] },
  { open: '%%=', close: '=%%', kinds: [] },
  { open: '[[', close: ']]', follows: /(?:data|var):/, kinds: [] },
];

/** Merge tags that a file's name or a URL may also resemble. They hold no quote or markup, so only URLs are asked. */
export const LIKELY_TAGS: readonly RegExp[] = [
  /\[\[\s*(?:$|[a-z_$#][^,[\]]{0,200}(?:\]\]|$))/,
  /\[%(?![\da-f]{2})/,
  /%%\w/,
  /\{[a-z_$][\w.$]{0,200}\}/,
  /%7B%7B(?!\d|%22)/,
  /(?<!\d)%(?![\da-f]{2})[a-z_][\w.-]{0,200}%/,
];

/** Values that may be markup all the same: a layout's slot, and whatever PHP writes, as it escapes nothing. */
export const MAY_WRITE_MARKUP =
  /^<\?|^(?:\{\{-?|<%=|\$\{)\s*@?(?:yield|render|template|partial|include|content|body|children)(?![a-z])|^\{%-?\s*block\b|^\{\{~?#>/i;

/** Whole addresses that a sending service fills in: `[unsubscribe]`, `%deactivate%`, `$UNSUB$`, `##link##`, `-url-`, `@Model.Url`. */
export const SERVICE_LINK = /^(?:\[[^\]]+\]|%[a-z_][\w.:-]*%|\$[a-z_]|##\w+##|-\w+-$|__\w+__$|@[a-z(])/i;

/** The signs with which a tag removes the white space before it, and after it: `{%- if a -%}`, `{{~name~}}`. */
export const TRIMS_BEFORE = /(?<=^\{[{%#])[-~](?![-\d])|(?<=^<%)_(?=\s)/;
export const TRIMS_AFTER = /(?<!-)[-~](?=[}%#]\}$|%>$)|(?<=\s)_(?=%>$)/;
