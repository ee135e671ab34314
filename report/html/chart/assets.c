#include "report/html/chart/assets.h"

#include "report/html/chart/figure.h"

/* --x and --y are the widths of the longest labels, which stand outside the field. */
static const char layout[] =
    ".chart{margin:16px 0;font-size:12px;line-height:1.35;color:#222;break-inside:avoid;"
    "container-type:inline-size;overflow-wrap:anywhere;font-variant-numeric:tabular-nums;"
    "--left:calc(max(var(--y),var(--x)/2) + 12px);--right:calc(var(--x)/2 + 4px)}\n"
    ".chart figcaption{font-size:14px;font-weight:600;color:inherit;margin:0 0 4px}\n"
    ".chart .field{container-type:inline-size;height:clamp(200px,42cqw,320px);"
    "margin:12px var(--right) 26px var(--left);cursor:crosshair}\n"
    ".chart svg{display:block;overflow:visible}\n"
    ".chart .field>svg{width:100%;height:100%}\n"
    ".chart text{fill:#444;font-size:12px;dominant-baseline:central}\n"
    ".chart text.x{text-anchor:middle}\n"
    ".chart text.y{text-anchor:end}\n"
    ".chart .x-title{text-align:center;margin:0 var(--right) 0 var(--left)}\n"
    ".chart .key{display:flex;flex-wrap:wrap;gap:2px 16px;list-style:none;margin:6px 0 0;"
    "padding:0}\n"
    ".chart .key li{display:flex;gap:6px;margin:0}\n"
    ".chart .key svg{flex:none;width:32px;height:12px;margin-top:2px}\n"
    ".chart-surface{--right:26px}\n"
    ".chart-surface .field{height:clamp(240px,56cqw,420px)}\n"
    ".chart-surface .x-title{padding-right:20%}\n"
    ".chart-bars{--left:var(--right)}\n"
    ".chart-row{display:grid;grid-template-columns:1fr auto;gap:0 10px;align-items:center}\n"
    ".chart-row>span+span{text-align:right;color:#555}\n"
    ".chart-row>div{grid-column:1/-1}\n"
    ".chart-row .field{height:22px;margin-block:0 2px}\n"
    ".chart-foot .field{height:1px;margin-bottom:26px;background:#777}\n"
    "@container (min-width:520px){"
    ".chart-rows{display:grid;grid-template-columns:fit-content(30%) 1fr auto;gap:0 10px}"
    ".chart-row{grid-column:1/-1;grid-template-columns:subgrid}"
    ".chart-row>span{grid-row:1;text-align:right}.chart-row>span+span{grid-column:3}"
    ".chart-row>div{grid-column:2}.chart-row:not(.chart-foot) .field{height:26px;margin-block:0}}\n"
    ".chart-multiples{display:grid;gap:0 20px;"
    "grid-template-columns:repeat(auto-fill,minmax(min(260px,100%),1fr))}\n"
    ".chart-multiples .chart{margin:8px 0}\n"
    ".chart-multiples figcaption{font-size:12px}\n"
    ".chart-multiples .chart-plot .field{height:150px}\n"
    "#chart-tip,#chart-cursor{position:fixed;z-index:9;pointer-events:none}\n"
    "#chart-cursor{background:#222;outline:1px solid #fff8}\n"
    "#chart-tip{box-sizing:border-box;width:max-content;max-width:min(420px,100vw - 16px);"
    "padding:4px 8px;font-size:12px;line-height:1.35;white-space:pre-line;overflow-wrap:anywhere;"
    "color:#222;background:#fffffff2;border:1px solid #888;border-radius:4px}\n"
    "#chart-tip::first-line{font-weight:600}\n"
    /* Two plots with their captions then share a page. */
    "@media print{#chart-tip,#chart-cursor{display:none}.chart-plot .field{max-height:220px}"
    ".chart-surface .field{max-height:280px}}\n";

static const char marks[] =
    ".chart path{fill:none;stroke:none;vector-effect:non-scaling-stroke;stroke-linejoin:round}\n"
    ".chart .grid{stroke:#e2e2e2}\n"
    ".chart .axes{stroke:#777}\n"
    ".chart .tint{fill:var(--ink);fill-opacity:var(--tint,.1)}\n"
    ".chart .hair{stroke:var(--ink);stroke-width:.5;stroke-opacity:.5}\n"
    ".chart .edge{stroke:var(--ink);stroke-width:2;stroke-dasharray:var(--dashes)}\n"
    ".chart .dots{stroke:var(--ink);stroke-width:7;stroke-linecap:var(--cap)}\n"
    ".chart .stem{fill:var(--ink);fill-opacity:.45}\n"
    ".chart .ridge{stroke:#111;stroke-width:2.5}\n"
    ".chart .sheet{--tint:.3}\n"
    ".chart .sheet.s1{--tint:.14}\n"
    ".chart .sheet .hair{stroke-opacity:.8}\n"
    ".chart .m-fan{--tint:.25}\n"
    ".chart .m-membership{--tint:0}\n"
    ".chart .m-membership.s0{--tint:.1}\n"
    ".chart .m-membership.s0 .edge{stroke-width:3.5}\n"
    ".chart .m-range,.chart .m-bar{--tint:.4;--dashes:none}\n"
    ".chart .m-range .edge{stroke-width:3}\n"
    ".chart .m-stairs .edge{stroke-width:1.5}\n"
    ".chart .m-x-rule,.chart .m-y-rule{--ink:#444}\n"
    /* A strip across a fan would muddy its shades. */
    ".chart .m-y-rule .tint{fill:none;stroke:#777;stroke-dasharray:2 3}\n"
    ".chart .m-x-rule .edge,.chart .m-y-rule .edge{stroke-width:1.25}\n";

/* The hues are Okabe and Ito's, which colour-blind readers tell apart; the pale ones are darkened
 * to show as lines on white. */
static const struct {
    const char *ink, *dashes;
} looks[SERIES_LOOKS] = {{"#0072b2", "none"},        {"#d55e00", "7 4"}, {"#009e73", "2 3"},
                         {"#b85c94", "10 3 2 3"},    {"#222", "14 4"},   {"#c98a00", "4 3"},
                         {"#3fa0d8", "8 3 2 3 2 3"}, {"#777", "2 7"}};

void chart_style(writer *out)
{
    put(out, layout);
    for (size_t i = 0; i < SERIES_LOOKS; i++)
        put(out, PRINTED(out, ".chart .s%zu{--ink:%s;--dashes:%s;--cap:%s}\n", i, looks[i].ink,
                         looks[i].dashes, i % 2 == 0 ? "round" : "square"));
    put(out, marks);
    for (int i = 1; i <= WIDTH_CLASSES; i++)
        put(out, PRINTED(out, "@container (width<%dpx){.chart .w%d{display:none}}\n",
                         i * WIDTH_STEP, i));
}

/* ---- The script ---------------------------------------------------------------------------- */

/* It reads the attributes that figure.h lists. */
static const char reading[] =
    "(() => {\n"
    "const numbers = text => text.split(' ').map(Number);\n"
    "const show = (v, digits = 5) => !isFinite(v) ? (v > 0 ? '∞' : '-∞') : String(+v.toPrecision(\n"
    "  Math.min(16, digits + (v > .99 && v < 1 ? Math.floor(-Math.log10(1 - v)) - 1 : 0))));\n"
    "const bounds = ([, a, b]) => {\n"
    "  const digits = [5, 7, 10].find(d => show(a, d) != show(b, d));\n"
    "  return digits ? show(a, digits) + ' to ' + show(b, digits) : show(a);\n"
    "};\n"
    "const scale = text => {\n"
    "  const [a, b] = numbers(text), f = text.endsWith('log') ? Math.log : v => v;\n"
    "  return v => (f(Math.min(b, Math.max(a, v))) - f(a)) / (f(b) - f(a));\n"
    "};\n"
    "const read = field => field.layers ||= [...field.querySelectorAll('[data-values]')].map(\n"
    "  g => ({...g.dataset, points: g.dataset.values.split(',').map(numbers)}));\n"
    "const line = (name, alpha, point) =>\n"
    "  [name, alpha === undefined ? '' : 'α = ' + show(+alpha)].filter(Boolean).join(', ')\n"
    "    .replace(/.$/, '$&: ') + bounds(point);\n"
    "const cuts = (layer, points) =>\n"
    "  points.map(p => line(layer.name, layer.points.length > 1 ? p[0] : undefined, p));\n"
    "const few = (items, most) => items.filter((_, i) =>\n"
    "  i % Math.ceil((items.length - 1) / (most - 1) || 1) == 0 || i == items.length - 1);\n";

/* The point nearest to (u, v), which count from the bottom left of the field, chooses the `at`. */
static const char choosing[] =
    "const describe = (field, u, v) => {\n"
    "  const figure = field.closest('.chart'), layers = read(field);\n"
    "  const x = scale(figure.dataset.x), y = scale(figure.dataset.y);\n"
    "  const [dx, dy] = numbers(figure.dataset.depth);\n"
    "  const rules = layers.filter(l => /rule/.test(l.mark));\n"
    "  const drawn = layers.filter(l => !rules.includes(l));\n"
    "  const notes = rules.flatMap(l => cuts(l, few(l.points, 2)));\n"
    "  const row = drawn.find(l => /range|bar/.test(l.mark));\n"
    "  if (row)\n"
    "    return {lines: [row.name, ...cuts({...row, name: ''}, few(row.points, 6)), ...notes]};\n"
    "  let best;\n"
    "  for (const l of drawn) for (const p of l.points) for (const end of [p[1], p[2]]) {\n"
    "    const level = l.mark == 'membership', a = +(l.alpha ?? 0);\n"
    "    const s = x(level ? end : p[0]) * (1 - dx) + a * dx;\n"
    "    const t = y(level ? p[0] : end) * (1 - dy) + a * dy;\n"
    "    const far = dx ? Math.hypot(s - u, t - v) : Math.abs(level ? t - v : s - u);\n"
    "    if (!best || far < best.far) best = {far, at: p[0], level, s, t, l};\n"
    "  }\n"
    "  if (!best) return {lines: notes};\n"
    "  const {at, level, s, t} = best;\n"
    "  const fan = few(drawn.filter(l => l.alpha), 6);\n"
    "  const shown = dx ? [best.l] : drawn.filter(l => !l.alpha || fan.includes(l));\n"
    "  const lines = shown.flatMap(l => {\n"
    "    const p = l.points.find(p => p[0] == at);\n"
    "    return p ? [line(l.name, l.alpha, p)] : [];\n"
    "  });\n"
    "  const title = level ? 'α' : figure.querySelector('.x-title bdi').textContent;\n"
    "  return {lines: [title + ' = ' + show(at), ...lines, ...notes],\n"
    "    cursor: dx ? [s, t, 0, 0] : level ? [0, t, 1, 0] : [s, 1, 0, 1]};\n"
    "};\n";

static const char showing[] =
    "const [tip, cursor] = ['chart-tip', 'chart-cursor'].map(\n"
    "  id => Object.assign(document.createElement('div'), {id}));\n"
    "const hide = () => { tip.remove(); cursor.remove(); };\n"
    "const point = event => {\n"
    "  hide();\n"
    "  const field = event.target.closest?.('.chart .field'), {clientX, clientY} = event;\n"
    "  if (!field) return;\n"
    "  const {left, bottom, width, height} = field.getBoundingClientRect();\n"
    "  const found = describe(field, (clientX - left) / width, (bottom - clientY) / height);\n"
    "  if (!found.lines.length) return;\n"
    "  if (found.cursor) {\n"
    "    const [s, t, w, h] = found.cursor, size = w || h ? 1 : 7;\n"
    "    cursor.style.cssText = `left:${left + s * width - size / 2}px;` +\n"
    "      `top:${bottom - t * height - size / 2}px;` +\n"
    "      `width:${w * width + size}px;height:${h * height + size}px`;\n"
    "    document.body.append(cursor);\n"
    "  }\n"
    "  tip.textContent = found.lines.join('\\n');\n"
    "  document.body.append(tip);\n"
    "  const room = document.documentElement.clientWidth - tip.offsetWidth - 8;\n"
    "  const above = clientY - tip.offsetHeight - 16;\n"
    "  tip.style.left = Math.max(0, Math.min(clientX + 12, room)) + 'px';\n"
    "  tip.style.top = (above < 0 ? clientY + 20 : above) + 'px';\n"
    "};\n"
    "addEventListener('pointermove', point);\n"
    "addEventListener('pointerdown', point);\n"
    "addEventListener('scroll', hide);\n"
    "})();\n";

void chart_script(writer *out)
{
    put(out, reading);
    put(out, choosing);
    put(out, showing);
}
