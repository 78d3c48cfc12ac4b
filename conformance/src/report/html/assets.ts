// The page's style and its one script. Neither holds anything of a report's.

export const style = `
:root{color-scheme:light dark;--page:#f6f7f9;--card:#fff;--ink:#1b2230;--soft:#5d6678;--rule:#dfe3ea;--good:#14753c;
--bad:#c2202f;--bad-fill:#fde3e4;--other:#94590a;--tint:88%;--mono:ui-monospace,"Cascadia Mono",Menlo,"DejaVu Sans Mono",monospace}
@media(prefers-color-scheme:dark){:root{--page:#11151c;--card:#1a202a;--ink:#e3e7ee;--soft:#9aa4b5;--rule:#303949;
--good:#5bcf8a;--bad:#ff8790;--bad-fill:#54222a;--other:#e8b25c;--tint:27%}}
*{box-sizing:border-box}[hidden]{display:none!important}
body{margin:0 auto;padding:28px 24px 48px;width:fit-content;min-width:min(100%,1180px);background:var(--page);color:var(--ink);
font:14px/1.45 system-ui,"Segoe UI","Liberation Sans",sans-serif}
header,.filter,.panel,.notes{contain:inline-size}
h1{margin:0;font-size:24px}h2{font-size:15px;margin:0}h3{margin:0;font-size:14px;font-weight:400}
header p{margin:2px 0 16px;color:var(--soft)}.verdict{font-weight:600;color:var(--bad)}.verdict.good{color:var(--good)}
code,pre,.map,.name{font-family:var(--mono);font-size:12.5px}pre{margin:0;white-space:pre-wrap;overflow-wrap:anywhere}
.lanes{display:grid;grid-template-columns:repeat(auto-fit,minmax(150px,1fr));gap:10px;margin:0;padding:0;list-style:none}
.lanes li{background:var(--card);border:1px solid var(--rule);border-top:3px solid currentColor;border-radius:6px;padding:9px 12px;overflow-wrap:anywhere}
.lanes b{display:block;color:var(--ink)}.lanes small{display:block;color:var(--soft)}
.filter{display:flex;flex-wrap:wrap;gap:8px 16px;align-items:center;margin:16px 0}.filter output{margin-left:auto;color:var(--soft)}
.filter input[type=search]{font:inherit;width:300px;max-width:100%;padding:6px 10px;border:1px solid var(--rule);border-radius:6px;background:var(--card);color:inherit}
main{background:var(--card);border:1px solid var(--rule);border-radius:6px}
.row{display:grid;grid-template-columns:minmax(220px,1fr) repeat(var(--lanes),minmax(90px,132px));gap:0 8px;align-items:baseline;padding:5px 14px;overflow-wrap:anywhere}
.head{position:sticky;top:0;z-index:1;background:var(--card);border-radius:6px 6px 0 0;border-bottom:1px solid var(--rule);font-weight:600;padding-block:8px;align-items:end}
summary{cursor:pointer;list-style:none}summary::-webkit-details-marker{display:none}summary:hover{background:var(--page)}
summary>:first-child::before{content:"\\203a";display:inline-block;width:8px;margin-right:8px;color:var(--soft)}
[open]>summary>:first-child::before{transform:translate(2px,1px) rotate(90deg)}
.suite>summary{background:var(--page);border-top:1px solid var(--rule);padding-block:7px;font-size:12.5px}
.case{border-top:1px solid var(--rule);content-visibility:auto;contain-intrinsic-size:auto 32px}
.passed{color:var(--good)}.failed,.crashed,.hung{color:var(--bad)}.unsupported,.not-run{color:var(--soft)}
.foreign:is(.failed,.crashed,.hung){color:var(--other)}
.status:is(.failed,.crashed,.hung){font-weight:600}
.status::before{content:"\\2013\\a0"}.status.passed::before{content:"\\2713\\a0"}.status:is(.failed,.crashed,.hung)::before{content:"\\2715\\a0"}
.panel{margin:2px 14px 12px 30px;padding:12px 14px;border:1px solid var(--rule);border-radius:6px}
.exhibits{display:flex;flex-wrap:wrap;gap:12px 24px;align-items:flex-start}
.declaration,.reason{background:var(--page);border-radius:4px;padding:10px 12px}.declaration{flex:1 1 280px}
.panel>:not(h3){margin:10px 0 0}.checks{color:var(--soft);font-size:12.5px}
.mismatches{border-collapse:collapse;width:100%;text-align:left}
.mismatches th{color:var(--soft);font-weight:400;font-size:12.5px}
.mismatches td{padding:3px 14px 3px 0;border-top:1px solid var(--rule);vertical-align:baseline;overflow-wrap:anywhere}
.mismatches td:first-child{min-width:14ch}.mismatches td:nth-child(4){color:var(--bad)}.mismatches .cure td{border:0;padding:0 0 4px 16px;color:var(--soft)}
.map{flex:2 1 480px;min-width:0;margin:0}.map figcaption,.skipped{color:var(--soft);padding-left:44px}.skipped{text-align:center;margin-top:4px}
.line{display:grid;grid-template-columns:36px minmax(0,1fr);gap:8px;margin-top:5px}.line b{font-weight:400;color:var(--soft);text-align:right}
.map:has([data-side=actual]){padding-right:68px}
.hex{display:grid;grid-template-columns:repeat(8,1fr);text-align:center;position:relative}
.hex::after{content:attr(data-side);position:absolute;left:calc(100% + 6px);color:var(--soft)}
.differs{background:var(--bad-fill);color:var(--bad);font-weight:700;border-radius:3px}
.bars{display:grid;grid-template-columns:repeat(64,minmax(0,1fr));grid-auto-flow:dense;row-gap:2px}
.bars span{height:22px;line-height:22px;margin-right:1px;border-radius:3px;text-align:center;white-space:nowrap;overflow:hidden;text-overflow:ellipsis;
background:hsl(var(--hue) 60% var(--tint))}
.color0{--hue:215}.color1{--hue:160}.color2{--hue:265}.color3{--hue:48}.color4{--hue:190}
.bars .padding{background:repeating-linear-gradient(135deg,var(--rule) 0 2px,transparent 2px 6px)}
.bars .wrong{background:var(--bad-fill);color:var(--bad);font-weight:700;box-shadow:inset 0 0 0 1.5px var(--bad)}
`;

export const script = `
const [text, problems] = document.querySelectorAll(".filter input");
const suites = [...document.querySelectorAll(".suite")];
const initiallyOpen = suites.map((suite) => suite.open);
function filter() {
  const words = text.value.toLowerCase().split(/\\s+/).filter(Boolean);
  let shown = 0, all = 0;
  suites.forEach((suite, at) => {
    const before = shown;
    for (const row of suite.querySelectorAll(".case")) {
      const id = row.dataset.id.toLowerCase();
      row.hidden = !words.every((word) => id.includes(word)) || (problems.checked && !("problem" in row.dataset));
      shown += !row.hidden;
      all++;
    }
    suite.hidden = shown === before;
    suite.open = initiallyOpen[at] || words.length > 0 || problems.checked;
  });
  document.querySelector(".filter output").textContent = shown + " of " + all + " cases";
}
text.addEventListener("input", filter);
problems.addEventListener("change", filter);
filter();
`;
