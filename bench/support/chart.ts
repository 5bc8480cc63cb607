// The bar chart of the benchmarks page, as SVG that reads on a light or a dark page.
import { figure } from "./figures.ts";

export interface Panel {
  readonly title: string;
  /** Ours comes first. */
  readonly bars: readonly (readonly [name: string, rate: number])[];
}

const panel = { width: 400, height: 136, columns: 2 };
const bar = { left: 110, maxWidth: 215, height: 16, step: 23 };

const style = `
  text { font: 13px system-ui, sans-serif; fill: #1f2328 }
  .title { font-weight: 600 }
  .page { fill: #fff } .bar { fill: #afb8c1 } .ours { fill: #d9600a }
  @media (prefers-color-scheme: dark) { text { fill: #e6edf3 } .page { fill: #0d1117 } .bar { fill: #57606a } }`;

/** Each panel has its own scale, from zero. */
export function barChart(panels: readonly Panel[]): string {
  const [width, height] = [
    panel.width * panel.columns,
    panel.height * Math.ceil(panels.length / panel.columns),
  ];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    "<title>Requests a second</title>",
    `<style>${style}\n</style>`,
    `<rect class="page" width="${width}" height="${height}"/>`,
    ...panels.flatMap(drawPanel),
    "</svg>\n",
  ].join("\n");
}

function drawPanel({ title, bars }: Panel, place: number): string[] {
  const [x, y] = [(place % panel.columns) * panel.width, Math.floor(place / panel.columns) * panel.height];
  const highest = Math.max(...bars.map(([, rate]) => rate));
  const rows = bars.flatMap(([name, rate], row) => {
    const [top, width] = [28 + row * bar.step, Math.round((rate / highest) * bar.maxWidth)];
    return [
      `<text y="${top + 13}">${name}</text>`,
      `<rect class="${row === 0 ? "ours" : "bar"}" x="${bar.left}" y="${top}" width="${width}" height="${bar.height}" rx="2"/>`,
      `<text x="${bar.left + width + 6}" y="${top + 13}">${figure(rate)}</text>`,
    ];
  });
  const heading = `<text class="title" y="16">${title}, a second</text>`;
  return [`<g transform="translate(${x + 12} ${y + 6})">`, heading, ...rows, "</g>"];
}
