import sharp from 'sharp';

export const ROWS = ['A', 'B', 'C', 'D', 'E', 'F'];
export const SEATS_IN_A_ROW = 16;

/** A PNG of the hall with one seat marked: a picture that exists for one reader, and in no file. */
export function drawSeatMap(row: string, seat: number): Promise<Buffer> {
  const seats = ROWS.flatMap((name, depth) =>
    Array.from({ length: SEATS_IN_A_ROW }, (_, index) => {
      const fromMiddle = index - (SEATS_IN_A_ROW - 1) / 2;
      const degrees = -3.4 * (fromMiddle + Math.sign(fromMiddle) * 0.4);
      const shape =
        name === row && index + 1 === seat
          ? '<circle r="17" fill="#e4513a" opacity=".22"/><circle r="10" fill="#e4513a"/><circle r="3.5" fill="#fff"/>'
          : '<rect x="-8" y="-7" width="16" height="14" rx="5" fill="#dccdb0"/>';
      return `<g transform="translate(260 -310) rotate(${degrees}) translate(0 ${400 + depth * 23})">${shape}</g>`;
    }),
  );
  const stage = '<path d="M150 8H370V30Q260 76 150 30Z" fill="#1e1b2e"/>';
  const lights = [220, 260, 300].map((x) => `<circle cx="${x}" cy="26" r="5" fill="#f5b53f"/>`);
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="1040" height="460" viewBox="0 0 520 230">${stage}${lights.join('')}${seats.join('')}</svg>`;
  return sharp(Buffer.from(svg)).png({ palette: true }).toBuffer();
}
