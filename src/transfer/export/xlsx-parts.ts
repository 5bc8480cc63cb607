// The fixed parts of a workbook with one sheet.

const declaration = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const schemas = "http://schemas.openxmlformats.org";
const main = `xmlns="${schemas}/spreadsheetml/2006/main"`;
const linkTypes = `${schemas}/officeDocument/2006/relationships`;

export const sheetPart = "xl/worksheets/sheet1.xml";
export const maxDigits = 15;

/** Indexes into `cellXfs`. A number with n decimal places has the style `places + n`. */
export const styles = { header: 1, text: 2, date: 3, places: 4 } as const;

function links(targets: Record<string, string>): string {
  const items = Object.entries(targets).map(
    ([type, target]) => `<Relationship Id="${type}" Type="${linkTypes}/${type}" Target="${target}"/>`,
  );
  return `${declaration}<Relationships xmlns="${schemas}/package/2006/relationships">${items.join("")}</Relationships>`;
}

function styleSheet(): string {
  const codes = [
    "yyyy\\-mm\\-dd",
    "0",
    ...Array.from({ length: maxDigits }, (_, at) => `0.${"0".repeat(at + 1)}`),
  ];
  const firstCustom = 164;
  const asText = 49;
  const style = (format: number, font = 0): string =>
    `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;
  const font = (weight: string): string => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`;
  const list = (tag: string, items: string[]): string =>
    `<${tag} count="${items.length}">${items.join("")}</${tag}>`;
  return [
    `${declaration}<styleSheet ${main}>`,
    list(
      "numFmts",
      codes.map((code, at) => `<numFmt numFmtId="${firstCustom + at}" formatCode="${code}"/>`),
    ),
    list("fonts", [font(""), font("<b/>")]),
    list(
      "fills",
      ["none", "gray125"].map((type) => `<fill><patternFill patternType="${type}"/></fill>`),
    ),
    list("borders", ["<border><left/><right/><top/><bottom/><diagonal/></border>"]),
    list("cellStyleXfs", ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
    list("cellXfs", [
      style(0),
      style(asText, 1),
      style(asText),
      ...codes.map((_, at) => style(firstCustom + at)),
    ]),
    list("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    "</styleSheet>",
  ].join("");
}

export function fixedParts(sheetName: string): Record<string, string> {
  const types = { "xl/workbook.xml": "sheet.main", "xl/styles.xml": "styles", [sheetPart]: "worksheet" };
  const overrides = Object.entries(types).map(
    ([part, type]) =>
      `<Override PartName="/${part}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`,
  );
  const name = sheetName.replace(/[^\w-]/g, "_").slice(0, 31);
  return {
    "[Content_Types].xml": `${declaration}<Types xmlns="${schemas}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>${overrides.join("")}</Types>`,
    "_rels/.rels": links({ officeDocument: "xl/workbook.xml" }),
    "xl/_rels/workbook.xml.rels": links({ worksheet: "worksheets/sheet1.xml", styles: "styles.xml" }),
    "xl/workbook.xml": `${declaration}<workbook ${main} xmlns:r="${linkTypes}"><sheets><sheet name="${name}" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
    "xl/styles.xml": styleSheet(),
  };
}

/** The header stays in view, and the columns are wide enough for a date not to show as ####. */
export function sheetStart(columns: number): string {
  const view =
    '<sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView>';
  return `${declaration}<worksheet ${main}><sheetViews>${view}</sheetViews><cols><col min="1" max="${columns}" width="20" customWidth="1"/></cols><sheetData>`;
}

export const sheetEnd = "</sheetData></worksheet>";
