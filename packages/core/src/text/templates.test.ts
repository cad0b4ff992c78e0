import { expect, test } from 'vitest';
import { embed } from '../index.js';

const COLUMN = '<div style="font-size:13px">Offer</div>';

test.each([
  ['<img src="cid:a" alt="{{t "our  logo"}}">', '{{t "our  logo"}}'],
  ['<a href="{{ url | default: "x&amp;y" }}">Go</a>', 'Go ({{ url | default: "x&amp;y" }})'],
  ['<p class="<%= vip ? "a" : "b" %>">Hello</p>', 'Hello'],
  [
    '&lt;<% for (let i=0;i<n&&copy;i++) { // all\n%>a<% } %>',
    '<<% for (let i=0;i<n&&copy;i++) { // all\n%>a<% } %>',
  ],
  [`<div style="font-size:0">{{if .VIP}}${COLUMN}{{end}}</div>`, '{{if .VIP}}\nOffer\n{{end}}'],
  ['<!-- {{#if a}} --><p>Offer</p><i hidden>{{b}}{{/if}}</i>', '{{#if a}}\n\nOffer\n\n{{/if}}'],
  ['<!--*|IF:PREVIEW|*--><span hidden>*|PREVIEW|*</span> <!--*|END:IF|*--><p>Hello</p>', 'Hello'],
  [
    '<title>{% assign a = 1 %}{{ a }}</title><img src="{% static "a.png" %}">{{ a }}',
    '{% assign a = 1 %} {{ a }}',
  ],
  ['<p>a</p>{%- if b -%}<p>c {{- d -}} e</p>{%- endif %}', 'a\n\n{% if b %}\n\nc {{- d -}} e\n\n{% endif %}'],
  [
    '{{#if a}}<a href="https://a.example/">{{else}}<a href="https://b.example/">{{/if}}Go</a>',
    '{{#if a}} https://a.example/ {{else}} https://b.example/ {{/if}}Go',
  ],
  ['<ol><li>a{{#if b}}<li>b{{/if}}<li>c</ol>', '- a{{#if b}}\n- b{{/if}}\n- c'],
  ['<p>Type {{ to open</p><p>and }} to close &amp; save</p>', 'Type {{ to open\n\nand }} to close & save'],
])('the text of %s', async (html, text) => expect((await embed(html)).text).toBe(text));

test.each([
  ['{{#if a}}<div hidden>{{else}}<div>{{/if}}Words</div>', true],
  ['{% if a %}<p style="display:none">\n{% endif %}Words{% if a %}</p>{% endif %}', true],
  ['{{#if a}}<div hidden>Words</div>{{else}}<div>Others</div>{{/if}}', false],
  ['<div hidden>{{#if a}}<b>{{else}}<i>{{/if}}Words</div>', false],
])('what only some readers have hidden stays in the text: %s', async (html, isKept) => {
  expect((await embed(html)).text?.includes('Words') ?? false).toBe(isKept);
});
