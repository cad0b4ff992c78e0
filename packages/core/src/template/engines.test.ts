import { folder, png } from '@mailinlay/testing';
import ejs from 'ejs';
import fc from 'fast-check';
import Handlebars from 'handlebars';
import { Liquid } from 'liquidjs';
import nunjucks from 'nunjucks';
import { describe, expect, test } from 'vitest';
import { embed } from '../index.js';

const liquid = new Liquid();
const jinja = new nunjucks.Environment(null, { autoescape: false });

/** How each engine spells the marks of the shapes below. Its tags hold quotes, "<" and "&amp;" where they can. */
const ENGINES = {
  Handlebars: {
    fill: (source, data) =>
      Handlebars.compile(source, { noEscape: true })(data, { helpers: { t: (word) => word } }),
    VALUE: ['{{@root.name}}', '{{t "vquoted"}}', '{{t "vtitle" by="&lt;b>"}}'],
    IF: ['{{#if @root.a}}', '{{#if @root.b}}', '{{~#if @root.a~}}'],
    ELSE: ['{{else}}', '{{~else~}}'],
    END: ['{{/if}}', '{{~/if~}}'],
    FOR: ['{{#each @root.items}}'],
    DONE: ['{{/each}}'],
    NOTE: ['{{!-- <img src="gone.png"> --}}', "{{! it's <b> }}"],
  },
  Liquid: {
    fill: (source, data) => liquid.parseAndRenderSync(source, data),
    VALUE: ['{{ name }}', '{{ none | default: "vquoted" }}', '{{ name | remove: "<br>" }}'],
    IF: ['{% if a %}', '{% if b and name != "x>" %}', '{%- if one<two and a -%}'],
    ELSE: ['{% else %}', '{% elsif b %}', '{%- else -%}'],
    END: ['{% endif %}', '{%- endif -%}'],
    FOR: ['{% for item in items %}'],
    DONE: ['{% endfor %}'],
    NOTE: ['{% assign name = name | append: "x" %}'],
  },
  Nunjucks: {
    fill: (source, data) => jinja.renderString(source, data),
    VALUE: ['{{ name }}', '{{ "vyes" if a else "vno" }}', '{{ {k: {v: name} }.k.v }}'],
    IF: ['{% if a %}', '{%- if b and one<two -%}'],
    ELSE: ['{% else %}', '{% elif b %}'],
    END: ['{% endif %}'],
    FOR: ['{% for item in items %}'],
    DONE: ['{% endfor %}'],
    NOTE: ['{# <img src="gone.png"> #}', '{% set name = name + "x" %}'],
  },
  EJS: {
    fill: (source, data) => ejs.render(source, data, { escape: String }),
    VALUE: ['<%= name %>', '<%= a ? "vyes" : "vno" %>', '<%=\n  one<two && name\n%>'],
    IF: ['<% if (a) { %>', '<% if (b && two > one) { // why\n-%>'],
    ELSE: ['<% } else { %>', '<% } else if (b) { %>'],
    END: ['<% } %>'],
    FOR: ['<% for (let i=0;i<items.length;i++) { %>'],
    DONE: ['<% } %>'],
    NOTE: ['<%# <img src="gone.png"> %>', '<% name += "x" %>'],
  },
};

// WORD and IMAGE become a new word and a new file each time, and MORE becomes more shapes.
const LEAVES = [
  'WORD',
  'WORD VALUE',
  'NOTE',
  '<img src="IMAGE" alt="WORD VALUE">',
  '<img alt="IF WORD ELSE WORD END" src="IMAGE">',
  '<img id="i" IFclass="a"END src=IMAGE>',
  '<img id="i" IFsrc="IMAGE" alt="WORD"ELSEsrc="IMAGE"END>',
  '<img style="width:VALUE;IFborder:0END" src="IMAGE">',
  '<a href="https://example.com/WORD?VALUE">WORD</a>',
  '<a id="i" IFhref="https://example.com/WORD"END>WORD</a>',
  '<a href="IFhttps://example.com/WORDELSEhttps://example.com/WORDEND">WORD</a>',
  '<p class="VALUE">WORD</p>',
  '<div style="display:none">WORD VALUE NOTE IF WORD END</div>',
  '<!-- VALUE NOTE -->',
  '<style>.CLASS{color:VALUE;background:url(IMAGE)}</style><div class="CLASS">WORD</div>',
  '<style>IF.CLASS{background:url(IMAGE)}END</style><div class="CLASS">WORD</div>',
];
const WRAPPERS = [
  'IF MORE END',
  'IF MORE ELSE MORE END',
  'FOR MORE DONE',
  '<!-- IF --> MORE <!-- END -->',
  '<span hidden>IF</span> MORE <span hidden>END</span>',
  '<div style="font-size:0">IF<div style="font-size:9px">MORE</div>END</div>',
  '<div style="color:VALUE;background:url(IMAGE)">MORE</div>',
  '<div style="IFbackground:url(IMAGE)ELSEbackground:url(IMAGE)END">MORE</div>',
  '<div id="i" IFstyle="background:url(IMAGE)"END>MORE</div>',
  '<ol>FOR<li>MORE</li>DONE<li>WORD</li></ol>',
  '<table><tr><th>WORD</th><th>WORD</th></tr>FOR<tr><td>WORD</td><td>MORE</td></tr>DONE</table>',
  '<table><!-- FOR --><tr><td background="IMAGE">MORE</td>IF<td>WORD</td>END</tr><!-- DONE --></table>',
];

const { shapes } = fc.letrec((tie) => ({
  shapes: fc.array(tie('shape'), { minLength: 1, maxLength: 3 }).map((all) => all.join(' ')),
  shape: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...LEAVES),
    fc
      .tuple(fc.constantFrom(...WRAPPERS), tie('shapes'), tie('shapes'))
      .map(([wrapper, first, second]) => wrapper.replace('MORE', first).replace('MORE', second)),
  ),
}));

const IMAGES = 12;
const FILES = Object.fromEntries(Array.from({ length: IMAGES }, (_, n) => [`${n}.png`, png(n + 1)]));

function spell(shape, engine, choices) {
  const counts = { WORD: 0, IMAGE: 0, CLASS: 0, tag: 0 };
  return shape.replace(/WORD|IMAGE|CLASS|VALUE|IF|ELSE|END|FOR|DONE|NOTE/g, (mark) => {
    if (mark === 'WORD') return `w${counts.WORD++}`;
    if (mark === 'IMAGE') return `${counts.IMAGE++ % IMAGES}.png`;
    if (mark === 'CLASS') return `c${counts.CLASS++ >> 1}`;
    return engine[mark][choices[counts.tag++ % choices.length] % engine[mark].length];
  });
}

const wordsOf = (text = '') => text.match(/[\w&;]+/g)?.filter((word) => !/^\d+$/.test(word)) ?? [];
const imagesOf = (html) => new Set(html.match(/cid:[\w.@-]+|\w+\.png/g));

describe.each(Object.entries(ENGINES))('%s', (_, engine) => {
  test('embedding and then filling gives the images and words of filling and then embedding', async () => {
    const baseDir = folder(FILES);
    const choices = fc.array(fc.nat(5), { minLength: 7, maxLength: 7 });
    const items = fc.constantFrom([], [1], [1, 2]);
    const readers = fc.record({ a: fc.boolean(), b: fc.boolean(), items });
    const property = fc.asyncProperty(shapes, choices, readers, async (shape, chosen, reader) => {
      const source = `<p>start</p>${spell(shape, engine, chosen)}`;
      const fill = (text) => engine.fill(text, { ...reader, name: 'vname', one: 1, two: 2 });
      const once = await embed(source, { baseDir });
      const each = await embed(fill(source), { baseDir });
      expect(wordsOf(fill(once.text)), source).toEqual(wordsOf(each.text));
      expect(imagesOf(fill(once.html)), source).toEqual(imagesOf(each.html));
      const carried = once.attachments.map(({ cid }) => `cid:${cid}`);
      expect(carried, source).toEqual(expect.arrayContaining([...imagesOf(each.html)]));
    });
    await fc.assert(property, { seed: 20_261_224, numRuns: 150 });
  });
});
