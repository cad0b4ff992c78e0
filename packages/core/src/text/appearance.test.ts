import { expect, test } from 'vitest';
import { embed } from '../index.js';

const textOf = async (html: string) => (await embed(html, { remote: false })).text;

test.each([
  'display:none',
  'visibility:hidden',
  'opacity:0.0',
  'max-height:0;overflow:hidden',
  'height:0px;overflow-y:clip',
  'max-width:0;overflow:hidden',
  'position:absolute;width:1px;height:1px;overflow:hidden',
  'position:absolute;clip:rect(0,0,0,0)',
  'clip-path:inset(50%)',
  'position:absolute;left:-9999px',
  'text-indent:-9999px',
  'transform:scale(0)',
  'font-size:0',
  'FONT-SIZE: 1PX !important;font-size:14px',
  'font:0/0 a',
  'color:transparent',
  'color:rgba(0, 0, 0, 0)',
  'color:#fff0',
])('leaves out a preheader with %s', async (css) => {
  const body = (attribute: string) => `<div id="top"><div ${attribute}>Peek <b>inside</b></div></div>Body`;
  expect(await textOf(body(`style="${css}"`))).toBe('Body');
  for (const selector of ['.pre', '#top .pre', '#top > div'])
    expect(await textOf(`<style>${selector}{${css}}</style>${body('class="pre"')}`)).toBe('Body');
});

test.each([
  '<style>.a{max-height:0}</style><div class="a" style="overflow:hidden">No</div>Yes',
  '<style>.a{max-height:0;overflow:hidden}</style><div class="a" style="max-height:none">Yes</div>',
  '<style>.a{max-height:none!important}</style><div class="a" style="max-height:0;overflow:hidden">Yes</div>',
  '<div style="max-height:0">Yes</div>',
  '<div style="opacity:0;opacity:.5">Yes</div>',
  '<div style="color:rgb(0,0,0)">Yes</div>',
  '<div style="height:0;padding-bottom:50%;overflow:hidden">Yes</div>',
  '<table><tr><td style="max-width:0;overflow:hidden">Yes</table>',
  '<div style="font-size:0">No<p style="font-size:14px">Yes</p><p style="font-size:2em">No</p></div>',
  '<style>.w p{font:bold 1rem/2 serif}</style><div class="w" style="font-size:0"><p>Yes</p></div>',
  '<div style="font-size:0"><font size="3">Yes</font><a href="https://a.example/">No</a></div>',
  '<div style="font-size:0"><img src="cid:x" alt="Yes"></div>',
  '<div style="visibility:hidden">No<img src="cid:x" alt="No"><b style="visibility:visible">Yes</b></div>',
  '<h1 style="color:transparent;-webkit-background-clip:text">Yes</h1>',
  '<style>.m{display:none}@media(max-width:480px){.m{display:block}.d{display:none}}</style><p class="d">Yes<p class="m">Yes',
  '<style>.d{display:none}@media(min-width:480px){.d{display:block}.m{display:none}}</style><p class="d">Yes<p class="m">Yes',
  '<style>@media (max-width:600px){.m{color:red}.d{display:none}}@media only screen and (min-width:601px){.m{display:none}}</style><p class="d">Yes<p class="m">Yes',
  '<style>@media screen{.a{display:none}}@media print{.b{display:none}}.b:hover{display:none}</style><p class="a">No<p class="b">Yes',
  '<p data-skip-in-text="true">No</p><p data-skip-in-text="false">Yes</p><dialog>No</dialog>',
  '<p aria-hidden="true">Yes<img aria-hidden="true" alt="No" src="cid:x"></p>',
])('gives what shows, once: %s', async (html) => expect(await textOf(html)).toBe('Yes'));

test("keeps the tags that steer a template, though a wrapper's text has no size", async () => {
  const html =
    '<div style="font-size:0">{{peek}}{{#if a}}<p style="font-size:9px">A</p>{{else}}{{> b}}{{/if}}</div>';
  expect(await textOf(html)).toBe('{{#if a}}\n\nA\n\n{{else}} {{> b}} {{/if}}');
});
