import { relative } from 'node:path';
import { folder, httpServer, png } from '@mailinlay/testing';
import { describe, expect, test } from 'vitest';
import { colourAt, IMG, optimized, shownAt, svg } from '../samples.test.helper.js';

describe('SVG', () => {
  test.each([
    ['width="24" height="12"', shownAt(100), 200],
    ['viewBox="0 0 2 1"', shownAt(100), 200],
    ['viewBox="0 0 100000 50000"', shownAt(100), 200],
    ['width="24" height="12"', IMG, 24],
    ['width="24" height="12"', '<img src="a.svg" style="max-width:600px">', 24],
    ['width="24" height="12"', '<table background="a"></table>', 24],
    ['width="2in" height="1in"', IMG, 192],
    ['width="4000" height="2000"', IMG, 1200],
    ['viewBox="0 0 24 12"', IMG, 600],
  ])('<svg %s> in %s is drawn %i wide', async (attributes, html, width) => {
    const result = await optimized(svg(attributes), html);
    expect(result).toMatchObject({ contentType: 'image/png', width, height: width / 2, warnings: [] });
  });

  test('is drawn at the final size, so its edges are sharp', async () => {
    const { content } = await optimized(
      svg('width="4" height="4"', '<rect width="2" height="4"/>'),
      shownAt(200),
    );
    expect([(await colourAt(content, 199, 9))[3], (await colourAt(content, 200, 9))[3]]).toEqual([255, 0]);
  });

  test.each([
    ['UTF-16', (text) => Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-16"?>${text}`, 'utf16le')],
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['a long comment', (text) => `<!-- ${'licence '.repeat(900)} -->${text}`],
    ['a blank line before its declaration', (text) => `\n<?xml version="1.0"?>${text}`],
  ])('is read with %s', async (_, save) => {
    const { content } = await optimized(save(svg('width="9" height="9"')));
    expect(await colourAt(content, 4, 4)).toEqual([0, 0, 255, 255]);
  });

  test('reads no file and no URL, but draws a data: URL', async () => {
    const red = svg('width="9" height="9"', '<rect id="r" width="9" height="9" fill="red"/>');
    const files = { 'r.png': png(0xff0000), 'r.svg': red, 'r.css': 'rect{fill:red}' };
    const directory = folder(files);
    const server = await httpServer(({ url }, response) => response.end(files[url.slice(1)]));
    const draw = async (body, prolog = '') => {
      const root = 'xmlns:xi="http://www.w3.org/2001/XInclude" width="9" height="9"';
      const source = prolog + svg(root, `<rect width="9" height="9" fill="#00f"/>${body}`);
      const drawn = await optimized(source).catch(({ code }) => code);
      return drawn === 'TRANSFORM_FAILED'
        ? 'refused'
        : (await colourAt(drawn.content, 4, 4))[0]
          ? 'red'
          : 'blank';
    };
    const image = (href) => `<image href="${href}" width="9" height="9"/>`;
    expect(await draw(image(`data:image/png;base64,${files['r.png'].toString('base64')}`))).toBe('red');
    for (const base of [directory, `file://${directory}`, relative('.', directory), server.url]) {
      const nested = Buffer.from(svg('width="9" height="9"', image(`${base}/r.png`))).toString('base64');
      const outcomes = [
        await draw(image(`${base}/r.png`)),
        await draw(`<g xml:base="${base}/">${image('r.png')}</g>`),
        await draw(image(`data:image/svg+xml;base64,${nested}`)),
        await draw(`<use href="${base}/r.svg#r"/>`),
        await draw(
          `<filter id="f"><feImage href="${base}/r.png"/></filter><rect width="9" height="9" filter="url(#f)"/>`,
        ),
        await draw(`<style>@import url("${base}/r.css");</style>`),
        await draw(`<xi:include href="${base}/r.svg"/>`),
        await draw(`<style><xi:include href="${base}/r.css" parse="text"/></style>`),
        await draw('', `<?xml-stylesheet type="text/css" href="${base}/r.css"?>`),
        await draw('&r;', `<!DOCTYPE svg [<!ENTITY r SYSTEM "${base}/r.svg">]>`),
        await draw('', `<!DOCTYPE svg SYSTEM "${base}/r.css">`),
      ];
      expect(outcomes).not.toContain('red');
      expect(outcomes.filter((outcome) => outcome === 'blank').length).toBeGreaterThan(7);
    }
    expect(server.sockets).toEqual([]);
  });
});
