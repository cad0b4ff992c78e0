import { expect, test } from 'vitest';
import { fillsInAsPath, Template } from './tags.js';

const read = (text) => new Template(text).tags.map(({ start, end, kind }) => [text.slice(start, end), kind]);

const TAGS = {
  value: [
    '{{name}}',
    '{{t "logo" size="2"}}',
    '{{ text | replace: "\\n", "<br>" }}',
    "{{ '}}' }}",
    '{{ f({a: {b: 1}}) }}',
    '{{ 5 | plus: 1 }}',
    '{{range}}',
    '{{end}}',
    '<%= vip ? "a" : "b" %>',
    '<%= s.replace(/"/g, "") %>',
    '<%= link_to "Hi #{user["name"]}", url %>',
    '<?= $a->b ?>',
    '<?php echo "<a href=\\"x\\">"; ?>',
    '*|FNAME|*',
    '%%=v(@name)=%%',
    '[[data:name:"you"]]',
  ],
  include: ['{{{body}}}', '{{> footer}}', '{% include "a" %}', '{{ a | safe }}', '<%- include("a") %>'],
  opening: [
    '{{#if a}}',
    '{{^a}}',
    '{{- if .VIP -}}',
    '{%- if a<b and c -%}',
    '{%case a%}',
    '<% if (a > b) { %>',
    '<%- if a -%>',
    '<?php if ($a): ?>',
    '*|IF:VIP|*',
    '%%[ if @a > 1 then ]%%',
  ],
  loop: [
    '{{#each a}}',
    '{{#books}}',
    '{{range .Items}}',
    '{% for a in b %}',
    '<% for (let i=0;i<items.length;i++) { %>',
    '<% items.forEach((item) => { %>',
    '<% items.each do |item| %>',
    '<?php foreach ($a as $b): ?>',
  ],
  branch: ['{{else}}', '{{~else if a~}}', '{% elsif a %}', '<% } else { %>', '<% else %>', '*|ELSE:|*'],
  closing: ['{{/if}}', '{% endfor %}', '<% }) %>', '<% end %>', '<?php endif; ?>', '*|END:IF|*'],
  comment: [
    '{{! <b>old</b> }}',
    '{{!-- <img src="{{a}}"> --}}',
    '{{/* <b> */}}',
    '{# <b>old</b> #}',
    '<%# <b> { %>',
  ],
  silent: ['{% assign a = "<b>" %}', '<% if (a) { b = "}"; } %>'],
};

test.each(Object.entries(TAGS).flatMap(([kind, tags]) => tags.map((tag) => [tag, kind])))(
  '%s is one tag, of the kind "%s"',
  (tag, kind) => {
    expect(read(`<p title="${tag}">it's ${tag}</p>`)).toEqual([
      [tag, kind],
      [tag, kind],
    ]);
  },
);

test.each([
  '@media x{a{b:c}}a{}#id{width:100%}@media y{#id{b:c}}@keyframes k{0%{a:b}100%{a:b}}',
  'a{content:"{{"}b{content:"{%"}@media x{b{background:url(a.png);width:100%}}',
  `<p data-a='{"a":{"b":[[1,2]]}}' data-b="{{1,2},{3,4}}">`,
  '<a href="?q={%22a%22:1%}&r=<%20%>">',
  '<p>Type {{ to open</p><img src="a.png"><p>and }} to close</p>',
  `Type {{ and it's <img src="a.png"> isn't }}`,
  `Type "{{" and <img src='a.png'> and "}}"`,
  '<img alt="{{" src="a.png" title="}}">',
  '<img alt="a <% b" src="/a.png" width=50%>',
  '<!-- {{ --> shown }}',
  '<p title="{{ a" hidden>b }}',
  'a <% b <td width=50%>',
  '<?xml version="1.0"?>',
])('%s has no tags', (text) => {
  expect(read(text)).toEqual([]);
});

test('a tag is found after a stray mark, and beside braces and dollars', () => {
  expect(read('{{ a {{b}} p{{{c}}:{{d}}} $' + '{{e}} p{{% if f %}').map(([tag]) => tag)).toEqual([
    '{{b}}',
    '{{c}}',
    '{{d}}',
    '{{e}}',
    '{% if f %}',
  ]);
});

test.each([
  'out {{#if a}} in {{end}} in {{else}} in {{/if}} out',
  'out {{if .A}} in {{range .B}} in {{end}} in {{end}} out',
  'out {% set a = 1 %} out {% for a in b %} in {% endfor %} out',
  'out <% a.forEach((b) => { if (b) { %> in <% } %> in <% }) %> out',
  'out {{/if}} out *|IF:A|* in *|END:IF|* out',
])('knows what is in a branch of %s', (text) => {
  const template = new Template(text);
  for (const { 0: word, index } of text.matchAll(/(?<!a )\b(?:in|out)\b/g))
    expect(template.isInBranch(index)).toBe(word === 'in');
});

test('gives the tags that overlap a span', () => {
  const template = new Template('{{a}} {{b}} {{c}}');
  expect(template.tagsIn({ start: 5, end: 12 })).toEqual([template.tags[1]]);
  expect(template.tagsIn({ start: 4, end: 13 })).toEqual(template.tags);
});

test.each([
  ['{{a}}{{> b}}{{! c }}{{#if d}}{{#each e}}{{/each}}{{else}}{{/if}}', []],
  ['{{/if}}{{#if a}}{{#if b}}{{/if}}{{else}}', ['{{/if}}', '{{#if a}}', '{{else}}']],
  ['{% if a %}{% assign b = 1 %}{{ b }}{% endif %}', ['{% if a %}', '{% assign b = 1 %}', '{% endif %}']],
  ['<% a(() => { if (b) { %><% } %><% }) %>', []],
])('of %s, the rest of a template needs %j', (text, expected) => {
  const needed = new Template(text).neededFrom({ start: 0, end: text.length });
  expect(needed.map(({ start, end }) => text.slice(start, end))).toEqual(expected);
});

test('refuses a flood of tags', () => {
  expect(() => new Template('{{a}}'.repeat(200_001))).toThrow('more than 200,000 template tags');
});

test.each([
  ['img/{{id}}.png', true],
  ['{{#if a}}https://a.example/a.png{{else}}b.png{{/if}}', true],
  ['<%= a ? "a.png" : photo %>', true],
  ['{{ photo | default: "img/a.png" }}', true],
  ['{{photo}}', false],
  ['{{site}}/a.png', false],
  ['{{ "a.png" | asset_url }}', false],
  ['{{ photo | default: "a.png" | asset_url }}', false],
  ['https://a.example/{{#if a}}a{{else}}b{{/if}}.png', false],
  ['{{#if a}}https://a.example{{else}}{{site}}{{/if}}/a.png', false],
  ['http{{#if a}}s{{/if}}://a.example/a.png', false],
  ['cid:{{id}}', false],
])('%s is a path for some reader: %s', (url, expected) => expect(fillsInAsPath(url)).toBe(expected));
