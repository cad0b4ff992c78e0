import fc from 'fast-check';
import { parse as parse5 } from 'parse5';
import { expect, test } from 'vitest';
import { attributeValue, isElement } from './document.js';
import { allAttributes, parse } from './parse.js';

const read = (html) => parse(html, { maxElements: 1000 });
const attributes = (html) => read(html).elements[0].attributes.map(({ name, value }) => [name, value]);

/** Each text and each `img`, with the ids of the elements around it. */
function ours(html, node = read(html).root, path = '') {
  if (!isElement(node)) return [`${path} ${html.slice(node.start, node.end)}`];
  const inside = path + (attributeValue(node, 'id') ?? '');
  return node.name === 'img'
    ? [`${inside} img`]
    : node.children.flatMap((child) => ours(html, child, inside));
}

function browsers(html, node = parse5(html), path = '') {
  if (node.nodeName === '#text') return [`${path} ${node.value}`];
  const inside = path + (node.attrs?.find(({ name }) => name === 'id')?.value ?? '');
  if (node.nodeName === 'img') return [`${inside} img`];
  return (node.childNodes ?? []).flatMap((child) => browsers(html, child, inside));
}

test.each([
  '<div id="a"/>B</div>C',
  '<p id="a"><span id="b"/>B</span>C<br id="c"/>D',
  '<table><tr><td id="a"/>B<td id="b">C</table>',
  '<svg id="a"><g id="b"/><title id="c"/><text>B</text></svg>C<svg id="d"/>D',
  '<svg><foreignObject><div id="a"/>B</div></foreignObject></svg><math><mi id="b"/>C</math>',
  '<a name="top"/><div id="a"><a href="b">B</a>C</div>',
  '<h1 id="a">A<h2 id="b">B</h3>C',
  '<dl><dd id="a">A<dl><dt id="b">B<dd id="c">C</dl>D<dt>E</dl>',
  'A<![CDATA[ > B<img> ]]>',
])('%s nests as in a browser', (html) => {
  expect(ours(html)).toEqual(browsers(html));
});

test('finds the tags, attributes and text that a standard tokenizer finds', () => {
  const pieces = fc.constantFrom(
    ...'<q <Q </q <q/ <br > > /> / = = " \' a B =a ="b>" < </ <! <? <!-- --> --!> - ! <![CDATA[ ]]>'.split(
      ' ',
    ),
    ...'<xmp> </xmp </XMP> <title> </title> <!doctype'.split(' '),
    ...[' ', ' ', '\n', '\t', '\f', '\u00a0'],
  );
  const property = fc.property(fc.array(pieces, { minLength: 4, maxLength: 24, size: 'max' }), (all) => {
    const html = `<body>${all.join('')}.`;
    const expected = { tags: new Map(), text: '' };
    const walk = ({ nodeName, value = '', attrs, childNodes = [], sourceCodeLocation: place }) => {
      expected.text += value;
      const values = Object.fromEntries(attrs?.map(({ name, value }) => [name, value]) ?? []);
      if (place?.startTag) expected.tags.set(place.startOffset, [nodeName, place.startTag.endOffset, values]);
      childNodes.forEach(walk);
    };
    walk(parse5(html, { sourceCodeLocationInfo: true }));
    const document = read(html);
    const textOf = (node) =>
      isElement(node) ? node.children.map(textOf).join('') : html.slice(node.start, node.end);
    const tags = document.elements.map((each) => [
      each.start,
      [each.name, each.end, allAttributes(document, each)],
    ]);
    expect({ tags: new Map(tags), text: textOf(document.root) }).toEqual(expected);
  });
  fc.assert(property, { seed: 20_261_224, numRuns: 2000 });
});

test('"/>" closes an element of VML in a conditional comment', () => {
  const { elements } = read('<!--[if mso]><v:rect><v:fill src="a.png"/><v:textbox><![endif]-->');
  expect(elements.at(-1).parent.name).toBe('v:rect');
});

test('markup at the end of the body is live, and wakes nothing', () => {
  const pieces = fc.constantFrom(
    ...'<div> </div> <img> x </ < > <b <b> <!-- --> <! <? " </body> </html> <![CDATA['.split(' '),
    ...'<style> </style> <textarea> <title> <plaintext> <iframe> <template>'.split(' '),
    ...['<p title="', '</p ', '</style '],
  );
  const images = (html) => browsers(html).filter((each) => each.endsWith(' img'));
  const property = fc.property(fc.array(pieces, { maxLength: 8 }), (all) => {
    const html = all.join('');
    // Our tree ends a template with the element around it, and a browser does not.
    fc.pre(!/<template>.*<\/(?:div|body|html)/.test(html));
    const { endOfBody } = read(html);
    const added = images(`${html.slice(0, endOfBody)}<img id="new">${html.slice(endOfBody)}`);
    expect(added).toEqual([...images(html), 'new img']);
  });
  fc.assert(property, { seed: 20_261_224, numRuns: 3000 });
});

test.each([
  '<body><p>a</p>|</body><!-- b --></html>',
  '<p>a</p></body><p>b</p><!-- </body> -->|</html>',
  '<div>a</div></<b>|',
  '<div>a</div>|</<b',
  '<p>{{ "</body>" }}|',
])('the body of %s ends at the bar', (marked) => {
  expect(read(marked.replace('|', '')).endOfBody).toBe(marked.indexOf('|'));
});

test.each([
  '{{t "logo"}}',
  '{{ url | default: "x&amp;y" }}',
  '<%= vip ? "a" : "b" %>',
  '<?php echo "a>b" ?>',
  '{% if a == "b" %}c{% endif %}',
])('%s is whole in a value', (tag) => {
  expect(attributes(`<img alt="&lt;${tag}" src="a.png">`)).toEqual([
    ['alt', `<${tag}`],
    ['src', 'a.png'],
  ]);
});

test.each([
  '<img <% if (vip) { %>class="a"<% } %> src="a.png">',
  '<img{{#if a}} class="a"{{/if}} src=a.png>',
  '<img{{{more}}} alt={{t "a b"}} src="a.png">',
  '<% for (let i=0;i<items.length;i++) { %><img src="a.png"><% } %>',
  '<!-- {{t "-->"}} <b> --><img src="a.png">',
  '{{!-- <img src="old.png"> --}}<img src="a.png">',
])('%s is one image', (html) => {
  expect(read(html).elements.map((each) => [each.name, attributeValue(each, 'src')])).toEqual([
    ['img', 'a.png'],
  ]);
});

test('each branch keeps its attribute, and neither is taken for granted', () => {
  const html = '{{#if a}}<img {{#if b}}src="a.png"{{else}}src="b.png"{{/if}} alt="c" alt="d">{{/if}}';
  expect(attributes(html).map(([, value]) => value)).toEqual(['a.png', 'b.png', 'c']);
  const [image] = read(html).elements;
  expect([attributeValue(image, 'src'), attributeValue(image, 'alt')]).toEqual([undefined, 'c']);
});

test('finished HTML has no template tags', () => {
  const { elements } = parse('{{!-- <img src="a.png"> --}}', { maxElements: 10, isFinished: true });
  expect(elements).toMatchObject([{ name: 'img' }]);
});

test('gives all the attributes of a start tag', () => {
  const document = read('<p>a<td Data-X="&amp;" lang={{t "a"}} nowrap data-x="2">');
  expect(allAttributes(document, document.elements[1])).toEqual({
    'data-x': '&',
    lang: '{{t "a"}}',
    nowrap: '',
  });
});
