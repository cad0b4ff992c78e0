import { scanHtml } from '@mailinlay/core/internal';
import { load } from 'cheerio/slim';
import { compile } from 'html-to-text';
import { median } from '../race.js';
import { fromFolder, newsletter } from '../workloads.js';

const { html } = process.argv[2] ? fromFolder(process.argv[2]) : newsletter();
const toText = compile({});

function time(work: () => unknown): number {
  const times = Array.from({ length: 1000 }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return median(times);
}

const ours = time(() => scanHtml(html));
console.log(JSON.stringify({ ours, slim: time(() => load(html)), toText: time(() => toText(html)) }));
