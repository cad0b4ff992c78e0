import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { median } from '../race.js';

/** Each probe has a process of its own, so that it inherits no heap, cache or connection. */
function probe(name: string, ...args: readonly (string | number)[]): Record<string, number> {
  const script = fileURLToPath(new URL(`./${name}.js`, import.meta.url));
  return JSON.parse(
    execFileSync(process.execPath, ['--expose-gc', script, ...args.map(String)], { encoding: 'utf8' }),
  );
}

function report(what: string, value: number | undefined, unit: string, bound: number): void {
  const verdict = value !== undefined && value <= bound ? 'met' : 'MISSED';
  console.log(`${what}: ${value?.toFixed(1)} ${unit} (at most ${bound.toFixed(0)}: ${verdict})`);
}

export function measureLimits(): void {
  report('A 1 GB attachment to a slow reader, extra memory', probe('gigabyte').extraMb, 'MB', 100);

  for (const images of ['same', 'own']) {
    const { earlyMb = 0, lateMb = 0, cacheMb } = probe('bulk', images);
    console.log(`100,000 messages, ${images} images: ${earlyMb.toFixed(1)} MB live after 20,000`);
    report('  after 100,000', lateMb, 'MB', earlyMb + 5);
    report('  the cache at its fullest', cacheMb, 'MB', 64);
  }

  for (const what of ['html', 'references', 'image']) {
    const [small, large] = [probe('scaling', what, 1), probe('scaling', what, 10)];
    report(`Ten times the ${what}, time`, Number(large.ms) / Number(small.ms), '×', 12);
    report('  memory', Number(large.mb) / Number(small.mb), '×', 12);
  }

  const { ms, connections } = probe('downloads');
  report('Twenty downloads of 100 ms', ms, 'ms', 400);
  report('  connections', connections, 'opened', 10);

  const { ours = 0, slim = 0, toText = 0 } = probe('parsers');
  console.log(
    `Reading the newsletter: our parse ${ours.toFixed(2)} ms, cheerio/slim ${slim.toFixed(2)} ms, html-to-text ${toText.toFixed(2)} ms`,
  );

  const imports = Array.from({ length: 11 }, () =>
    ['@mailinlay/core', 'cheerio'].map((name) => Number(probe('import', name).ms)),
  );
  const [core, cheerio] = [0, 1].map((side) => median(imports.map((pair) => Number(pair[side]))));
  report("Importing core, against cheerio's time", core, 'ms', Number(cheerio));
}
