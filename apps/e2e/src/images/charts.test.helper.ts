import * as Plot from '@observablehq/plot';
import * as echarts from 'echarts';
import { parseHTML } from 'linkedom';
import * as vega from 'vega';
import { compile } from 'vega-lite';

const DAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri'];
const SALES = DAYS.flatMap((day, index) =>
  ['Web', 'Shop'].map((kind, offset) => ({
    day,
    kind,
    date: new Date(Date.UTC(2025, index * 4)),
    sum: 1200 + ((index * 7 + offset * 3) % 5) * 410,
  })),
);
const SIZE = { width: 360, height: 240 };

export const plot = (options) =>
  Plot.plot({ document: parseHTML('<html></html>').document, ...SIZE, ...options }).outerHTML;
export const BARS = [Plot.barY(SALES, { x: 'day', y: 'sum', fill: 'kind' }), Plot.ruleY([0])];

export function echart(options) {
  const chart = echarts.init(null, null, { renderer: 'svg', ssr: true, ...SIZE });
  chart.setOption({ animation: false, legend: {}, ...options });
  const svg = chart.renderToSVGString();
  chart.dispose();
  return svg;
}
export const withAxes = (series) => ({
  title: { text: 'Sales' },
  xAxis: { data: DAYS },
  yAxis: {},
  series: [{ name: 'Web', data: [120, 200, 150, 80, 70], ...series }],
});

function vegaLite(mark, encoding) {
  const { spec } = compile({
    data: { values: SALES },
    ...SIZE,
    autosize: { type: 'fit', contains: 'padding' },
    title: 'Sales',
    mark,
    encoding,
  });
  return new vega.View(vega.parse(spec), { renderer: 'none' }).toSVG();
}
const [day, kind, sum] = [{ field: 'day' }, { field: 'kind' }, { field: 'sum', type: 'quantitative' }];

/** Each as its library writes it on a server. */
export const CHARTS = {
  'bars of Plot': plot({ marks: BARS }),
  'lines of Plot': plot({
    grid: true,
    style: { background: '#fafafa', fontSize: '12px', color: '#036' },
    marks: [
      Plot.areaY(SALES, { x: 'date', y: 'sum', fill: 'kind', opacity: 0.2, clip: true }),
      Plot.lineY(SALES, { x: 'date', y: 'sum', stroke: 'kind', marker: true, tip: true }),
    ],
  }),
  'labelled dots of Plot': plot({
    x: { tickRotate: -40 },
    marks: [
      Plot.dot(SALES, { x: 'day', y: 'sum', r: 'sum', symbol: 'kind', title: 'kind' }),
      Plot.text(SALES, { x: 'day', y: 'sum', text: 'kind', dy: -16, fill: 'currentColor', stroke: 'white' }),
    ],
  }),
  'a sparkline of Plot': plot({ axis: null, height: 40, marks: [Plot.lineY(SALES.map(({ sum }) => sum))] }),
  'bars of ECharts': echart(withAxes({ type: 'bar', label: { show: true }, itemStyle: { borderRadius: 4 } })),
  'an area of ECharts': echart(
    withAxes({ type: 'line', smooth: true, areaStyle: {}, markLine: { data: [{ type: 'average' }] } }),
  ),
  'a pie of ECharts': echart({
    series: [{ type: 'pie', data: DAYS.map((name, index) => ({ name, value: index + 2 })) }],
  }),
  'bars of Vega-Lite': await vegaLite({ type: 'bar', cornerRadiusEnd: 4 }, { x: day, y: sum, color: kind }),
  'lines of Vega-Lite': await vegaLite(
    { type: 'line', point: true, clip: true },
    { x: { field: 'date', type: 'temporal' }, y: sum, color: kind, strokeDash: kind },
  ),
  'a heat map of Vega-Lite': await vegaLite('rect', { x: day, y: kind, color: sum }),
  // matplotlib needs Python, so this one is written in its manner.
  'a line in the manner of matplotlib': `<?xml version="1.0" encoding="utf-8" standalone="no"?>
    <!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "http://www.w3.org/Graphics/SVG/1.1/DTD/svg11.dtd">
    <svg xmlns:xlink="http://www.w3.org/1999/xlink" width="270pt" height="180pt" viewBox="0 0 270 180" xmlns="http://www.w3.org/2000/svg" version="1.1">
    <metadata><rdf:RDF xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><dc:type rdf:resource="http://purl.org/dc/dcmitype/StillImage"/><dc:title>Plotter</dc:title></rdf:RDF></metadata>
    <defs><style type="text/css">*{stroke-linejoin: round; stroke-linecap: butt}</style></defs>
    <g id="figure_1"><path d="M 0 180 L 270 180 L 270 0 L 0 0 z" style="fill: #ffffff"/>
    <defs><path id="m1" d="M 0 0 L 0 3.5" style="stroke: #000000; stroke-width: 0.8"/></defs><use xlink:href="#m1" x="90" y="160"/>
    <path d="M 30 150 L 90 30 L 120 140 L 250 50" clip-path="url(#p1)" style="fill: none; stroke: #1f77b4; stroke-width: 9; stroke-linecap: square"/></g>
    <defs><clipPath id="p1"><rect x="30" y="10" width="220" height="150"/></clipPath></defs></svg>`,
};
