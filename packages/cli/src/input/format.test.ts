import { gzipSync } from 'node:zlib';
import { png } from '@mailinlay/testing';
import { expect, test } from 'vitest';
import { zip } from '../command.test.helper.js';
import { embedInput } from './embed-input.js';
import { formatOf } from './format.js';

const compound = (stream) =>
  Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), Buffer.from(stream, 'utf16le')]);

test.each([
  [/Markdown.*marked/, '# Welcome\n\nGlad to have you.'],
  [/Markdown/, 'Hi {{name}},\r\n\r\n![Logo](logo.png)'],
  [/Markdown/, '---\ntitle: Hi\ndate: 2024-01-01\n---\nSee [the shop]({{url}}).'],
  [/Markdown/, '# `tea`\n\nIt is ready.'],
  [/Markdown/, '# Hi\n\nAs [the manual](a.html) says, write:\n\n    <html>'],
  [/Markdown/, 'You ordered:\n\n- tea\n- cake'],
  [/Markdown/, '# Hi\n\n<img src="a.png" width="80">'],
  [/Markdown/, '<p align="center"><img src="a.png"></p>\n\n# Hi\n\nSee [us](https://example.com).'],
  [/Markdown/, 'Write:\n\n```html\n<html><mjml>\n```\n'],
  [/Markdown/, Buffer.from('\ufeff# Grüße', 'utf16le')],
  [/JSX.*renderEmail/, "import { Html } from '@react-email/components';\nexport default () => <Html />;"],
  [/JSX/, "/** Hi */\n'use client';\n// Hi\nimport * as React from 'react';"],
  [/JSX/, 'export default function Mail() {\n  return <html><body /></html>;\n}'],
  [/JSX/, 'const Mail: FC<Props> = ({ name }) => <p>{name}</p>;'],
  [/JSX/, '<Html><Body><Img src={logo} /></Body></Html>'],
  [/JSX/, '<div style={{ color: "red" }}>Hi</div>'],
  [/JSX/, '<Mjml><MjmlBody /></Mjml>'],
  [/RTF.*save it as HTML/, '{\\rtf1\\ansi Hi}'],
  [/PDF.*--attach/, '%PDF-1.7\n1 0 obj'],
  [/Word.*Web Page/, zip({ '[Content_Types].xml': '<Types/>', 'word/document.xml': '<w:document/>' })],
  [/Word/, compound('WordDocument')],
  [/Word/, '<?xml version="1.0"?><?mso-application progid="Word.Document"?><w:wordDocument >'],
  [/office document/, zip({ mimetype: 'x', 'META-INF/manifest.xml': '<manifest/>' })],
  [/Outlook.*\.eml/, compound('__substg1.0_0037001F')],
  [/not a zip/, gzipSync('<p>Hi')],
  [/an image/, png()],
])('%s is named for %j', async (expected, content) => {
  await expect(embedInput({ name: 'a.html', content: Buffer.from(content) }, {})).rejects.toThrow(expected);
});

test.each([
  'Hello',
  'Hi {{name}}, your card ****1234 or ****5678 is #1.',
  'Hi <b>Jo</b>\n- tea\n- cake',
  '<p>\n# of items: 3\n- a\n- b\n[1](note)</p>',
  '## A Velocity comment\n#set($a = 1)\n<table><tr><td>$a</td></tr></table>',
  '---\nlayout: main\ntags:\n- a\n- b\n---\n<p>Hi</p>',
  '{% extends "base.html" %}{# hi #}{{ links[0](user) }}',
  '<?php\n# comment\n?><img src="a.png">',
  '<pre>\n# Title\n```js\nimport a from "b"\n```\n</pre>',
  '## A Mako comment\n<html>',
  '<!doctype html>\n# Title\n[a](b)',
  '<img src={{logo}} style={{style}}><a href={url}>Go</a>',
  '<Html><Body><p className="a">Hi</p></Body></Html>',
  '<code>&lt;div style={{ color: 1 }}&gt;</code>',
  'import duties are due.<br>',
  'let us know = we care',
  '<html xmlns:w="urn:schemas-microsoft-com:office:word"><xml><w:WordDocument /></xml>',
  '<svg xmlns="http://www.w3.org/2000/svg"></svg>',
  'Date: {{date}}<br>\nFrom: shop@example.com<br>\n\nThanks',
  'Subject: Welcome\n\n<p>Hi</p>',
  'PK is short for it. BM too.',
])('%j is a document', async (text) => expect(await formatOf(Buffer.from(text))).toBe('document'));

test.each([
  'From: Jo <jo@example.com>\nSubject: Hi\n\nHi',
  '\ufeff\r\nContent-Type: text/html\r\n\r\n<p>Hi',
  'From jo@example.com Mon Jan  1 00:00:00 2024\nTo: you@example.com\n\n# Hi',
  'From: <Saved by Blink>\r\nMIME-Version: 1.0\r\n\r\n',
])('%j is mail', async (text) => expect(await formatOf(Buffer.from(text))).toBe('mail'));
