// A content security policy stops requests, but not the connections that a browser opens ahead of
// them: for <link rel=preconnect>, for a frame, or for a link under the pointer. So those tags go.
//
// This works on the text, not on a parsed tree, because a stranger can make two parsers disagree on
// what is a tag. Whatever the context, a tag's name can only be written literally after its "<".

/** Each stand-in does nothing, and is parsed as the original is: void, raw text or a container. */
const STAND_INS: Readonly<Record<string, string>> = {
  base: 'basefont',
  embed: 'basefont',
  frame: 'basefont',
  link: 'basefont',
  meta: 'basefont',
  iframe: 'noframes',
  script: 'noframes',
  fencedframe: 'span',
  form: 'div',
  object: 'span',
  // In SVG, these can give a link another target.
  animate: 'metadata',
  set: 'metadata',
};
const ACTIVE_TAG = new RegExp(`(</?)(${Object.keys(STAND_INS).join('|')})(?=[\\s/>])`, 'gi');
/** But for a bare anchor, which must not come to look like a link. */
const HYPERLINK = /<(?:a|area)(?=[\t\n\f\r /])(?! (?:name|id)="?[\w-]*"?>)/gi;

export function disarm(html: string): string {
  return (
    html
      .replace(ACTIVE_TAG, (_, open: string, name: string) => open + STAND_INS[name.toLowerCase()])
      // Of two attributes with one name, the first counts. This one leads to no other place.
      .replace(HYPERLINK, '$& href=about:srcdoc#_ ')
  );
}
