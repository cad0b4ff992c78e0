import { expect, test } from 'vitest';
import { optimized, photo, shownAt } from '../samples.test.helper.js';

test.each([false, true])(
  'a JPEG that lacks only its end marker is shrunk (progressive: %s)',
  async (progressive) => {
    const jpeg = await photo(300, 200).jpeg({ progressive }).toBuffer();
    const [whole, cut] = await Promise.all(
      [jpeg, jpeg.subarray(0, -2)].map((each) => optimized(each, shownAt(50))),
    );
    expect(cut).toMatchObject({ width: 100, content: whole.content, warnings: [] });
  },
);

test.each(['jpeg', 'png', 'gif'])(
  'a %s that lacks its last rows is sent as it is, with a warning',
  async (format) => {
    const cut = (await photo(300, 200).toFormat(format).toBuffer()).subarray(0, -60);
    const { content, warnings } = await optimized(cut, shownAt(50));
    expect(content.equals(cut)).toBe(true);
    expect(warnings).toMatchObject([{ code: 'DAMAGED_IMAGE' }]);
  },
);

test('a damaged photo still loses its location', async () => {
  const jpeg = await photo(300, 200)
    .withExif({ IFD3: { GPSMapDatum: 'Secret-Harbour' } })
    .jpeg()
    .toBuffer();
  expect(jpeg.includes('Secret-Harbour')).toBe(true);
  expect((await optimized(jpeg.subarray(0, -60))).content.includes('Secret-Harbour')).toBe(false);
});
