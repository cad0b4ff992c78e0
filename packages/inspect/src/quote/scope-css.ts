import { Rule, Sheet, type WorkBudget } from '@mailinlay/core/internal';

/** Other at-rules, such as `@font-face` and `@import`, hold for the whole page. */
const GROUPS = /^(?:media|supports|container|layer)$/;
const ROOT = /^(?:(?:html|:root)\s*(?:>\s*)?(?=body))?(?:html|body|:root)(?![\w\\-])/i;
const TOKEN =
  /\\[^\n\r\f]|"[^"\\\n\r\f]*(?:\\.[^"\\\n\r\f]*)*"|'[^'\\\n\r\f]*(?:\\.[^'\\\n\r\f]*)*'|["'\\()[\],]/g;

/**
 * The rules of a sheet, each limited to the element of the class `scope`, whose one `div` stands for the body. Core
 * forgives broken CSS that a browser would cut elsewhere, so what is not well formed is left out.
 */
export function scopeCss(css: string, scope: string, budget: WorkBudget): string {
  const pieces: string[] = [];
  const open: Rule[] = [];
  for (const statement of new Sheet(css, budget).statements) {
    while ((open.at(-1)?.end ?? Infinity) <= statement.start) {
      open.pop();
      pieces.push('}');
    }
    const parent = open.at(-1);
    const isInStyleRule = parent?.atName === '';
    if (statement instanceof Rule) {
      const head = statement.parent === parent && !isInStyleRule && headOf(statement, scope);
      if (!head) continue;
      open.push(statement);
      pieces.push(`${head}{`);
    } else if (isInStyleRule && statement.rule === parent && statement.property && itemsOf(statement.value)) {
      // The line end closes any string that a browser finds open.
      pieces.push(`${statement.property}:${statement.value}${statement.important ? '!important' : ''};\n`);
    }
  }
  return pieces.join('') + '}'.repeat(open.length);
}

function headOf({ head, atName }: Rule, scope: string): string | undefined {
  const items = /;|url\(/i.test(head) ? undefined : itemsOf(head);
  if (head.startsWith('@')) return items && GROUPS.test(atName) ? head : undefined;
  return items?.map((selector) => scoped(selector.trim(), scope)).join(',');
}

/** Each selector gains one class, so the cascade keeps its order. */
function scoped(selector: string, scope: string): string {
  if (ROOT.test(selector)) return selector.replace(ROOT, `.${scope}>div`);
  // The body may have a class or an id, but it is no `div` to the sheet.
  return /^[.#[*]/.test(selector) ? `.${scope} ${selector}` : `.${scope}>* ${selector}`;
}

/** The items of a list. Undefined if it could end a block or the `<style>`, or leaves a string or a bracket open. */
function itemsOf(list: string): string[] | undefined {
  if (/[{}\0]|\/\*|<[/!]/.test(list)) return undefined;
  const items: string[] = [];
  const closers: string[] = [];
  let start = 0;
  for (const { 0: token, index } of list.matchAll(TOKEN)) {
    if (token === '(' || token === '[') closers.push(token === '(' ? ')' : ']');
    else if (token === ',') {
      if (closers.length > 0) continue;
      items.push(list.slice(start, index));
      start = index + 1;
    } else if (token.length === 1 && token !== closers.pop()) return undefined;
  }
  return closers.length === 0 ? [...items, list.slice(start)] : undefined;
}
