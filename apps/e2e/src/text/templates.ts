import { renderMjml } from '@mailinlay/mjml';
import { render } from '@react-email/render';

import { createElement as h } from 'react';
import { Body, Button, CodeBlock, CodeInline, Column, Html, Preview, Row, Text } from 'react-email';

const HIDING = [
  'display:none',
  'visibility:hidden',
  'opacity:0',
  'max-height:0;overflow:hidden',
  'width:0;overflow:hidden',
  'position:absolute;width:1px;height:1px;overflow:hidden',
  'position:absolute;clip:rect(0 0 0 0)',
  'clip-path:inset(50%)',
  'position:absolute;left:-9999px',
  'text-indent:-9999px',
  'transform:scale(0)',
  'font-size:0',
  'font-size:1px;line-height:1px',
  'color:transparent',
];
const SHOWING = [
  'max-height:0;margin-bottom:30px',
  'overflow:hidden',
  'opacity:.4',
  'mso-hide:all',
  'font-size:9px',
];

/** Each style inline, by a class and by an ancestor, and then under a query that does not hold. */
function styled(styles: readonly string[]): string {
  const rules = styles.map((css, n) => `.a${n},.box .b${n}{${css}}@media(max-width:480px){.c${n}{${css}}}`);
  const blocks = styles.map(
    (css, n) => `<div style="${css}">inline${n} <b>deep${n}</b></div><div class="a${n}">class${n}</div>
      <div class="box"><div class="b${n}">inside${n}</div></div><div class="b${n}">outside${n}</div>
      <div class="c${n}">wide${n}</div>`,
  );
  return `<!doctype html><style>${rules.join('\n')}</style>${blocks.join('\n')}`;
}

const VARIANTS = `<!doctype html><title>Unseen</title>
<style>
  .phone { display: none } .desk { max-height: 0; overflow: hidden } .column p { font-size: 15px }
  @media (max-width: 599px) { .phone { display: block } }
  @media only screen and (min-width: 600px) { .desk { max-height: none } .narrow { display: none } }
  @media (prefers-color-scheme: dark) { .light { display: none } .dark { display: block !important } }
</style>
<p class="phone">Tap to call</p><div class="desk">Click to call</div><p class="narrow">Swipe</p>
<p class="light">By day</p><p class="dark" style="display:none">By night</p>
<!--[if mso]><p>Outlook</p><![endif]--><!--[if !mso]><!--><p>Everyone else</p><!--<![endif]-->
<div style="font-size:0">gap<div class="column" style="display:inline-block">gap<p>Left side</p></div>
<div style="display:inline-block;font:14px serif">Right <span style="font-size:120%">side</span></div></div>
<div style="visibility:hidden">Veiled <b style="visibility:visible">unveiled</b></div>`;

export const RECEIPT = `<!doctype html><style>.peek{max-height:0;overflow:hidden}.was{text-decoration:line-through}</style>
<div class="peek">Paid in full ${'&zwnj;&nbsp;'.repeat(40)}</div>
<table role="presentation"><tr><td><h1>Thank you, {{name}}</h1>
<p style="white-space:pre-line">Harbour Tea
4 Quay Lane</p>
<table><tr><th>Item</th><th>Charge</th><th>Refund</th></tr>
{{#each lines}}<tr><td>{{item}}{{#if note}} <i>({{note}})</i>{{/if}}</td><td>{{charge}}</td><td>{{refund}}</td></tr>{{/each}}
<tr><td colspan="2">Total</td><td>{{total}}</td></tr></table>
<p>Kettles are <span class="was">$40</span> $19<sup>99</sup> this week.</p>
<p><a href="{{url}}">See your order</a></p></td></tr></table>`;

const NEWSLETTER = `<mjml><mj-head><mj-preview>Three walks for March</mj-preview></mj-head><mj-body>
<mj-section><mj-column><mj-navbar hamburger="hamburger"><mj-navbar-link href="https://walks.example/">Walks</mj-navbar-link>
<mj-navbar-link href="https://walks.example/maps">Maps</mj-navbar-link></mj-navbar></mj-column></mj-section>
<mj-section><mj-column><mj-text><h2>The ridge</h2><p>Steep at first, then level.</p></mj-text></mj-column>
<mj-column><mj-text><ul><li>Boots</li><li>Water</li></ul></mj-text><mj-button href="https://walks.example/join">Join us</mj-button></mj-column></mj-section>
<mj-section><mj-column><mj-table><tr><th>Walk</th><th>Miles</th></tr><tr><td>Ridge</td><td>9</td></tr><tr><td>Marsh</td><td>12</td></tr></mj-table>
<mj-divider /><mj-spacer /><mj-social><mj-social-element name="web" href="https://walks.example/blog">Blog</mj-social-element></mj-social>
</mj-column></mj-section></mj-body></mjml>`;

export const CODE = 'if (ready) {\n\n  send("a b", 1);\n}';

const row = (...cells: string[]) => h(Row, { children: cells.map((cell, key) => h(Column, { key }, cell)) });

export const newsletter = async () => (await renderMjml(NEWSLETTER, { remote: false })).html;

export const welcome = () =>
  render(
    h(
      Html,
      null,
      h(
        Body,
        null,
        h(Preview, { children: 'Your key is inside' }),
        h(Text, null, 'Run ', h(CodeInline, null, 'npm start'), ' and paste this:'),
        h(CodeBlock, { code: CODE, language: 'javascript', theme: { base: {} } }),
        row('Plan', 'Seats', 'Price'),
        row('Team', '5', '$40'),
        row('Support', '', '$9'),
        h(Button, { href: 'https://keys.example/start' }, 'Get started'),
      ),
    ),
  );

export const TEMPLATES = {
  'ways to hide': () => styled(HIDING),
  'styles that hide nothing': () => styled(SHOWING),
  'variants and wrappers': () => VARIANTS,
  // A browser moves text that stands between rows to before the table.
  'a receipt': () => RECEIPT.replace(/\{\{[#/]each.*?\}\}/g, ''),
  MJML: newsletter,
  'React Email': welcome,
};
