// Draws each explorer from the numbers that its chapter computed. Plotly is loaded only where needed.
(() => {
  const ownAddress = document.currentScript.src;

  function show(box, traces, layout, words) {
    const shared = {
      height: 320,
      margin: { l: 55, r: 20, t: 30, b: 45 },
      dragmode: false,
      hovermode: false,
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    };
    const plot = box.querySelector(".explorer-plot");
    const settings = { displayModeBar: false, responsive: true };
    Plotly.react(plot, structuredClone(traces), structuredClone({ ...shared, ...layout }), settings);
    box.querySelector(".explorer-text").textContent = words;
    plot.setAttribute("aria-label", words);
  }

  function prediction(box) {
    const choices = [...box.querySelectorAll(".explorer-question button")];
    for (const choice of choices) {
      choice.addEventListener("click", () => {
        for (const each of choices) each.setAttribute("aria-pressed", each === choice);
        box.querySelector(".explorer-answer").hidden = false;
        box.querySelector(".explorer-guess").textContent = `You predicted: ${choice.textContent}. Test it below.`;
      });
    }
  }

  function slides(box, scenes) {
    const menus = [...box.querySelectorAll("select")];
    const slider = box.querySelector("input");
    const scene = () => scenes[menus.map((menu) => menu.value).join(" | ")] ?? Object.values(scenes)[0];

    function draw() {
      const { traces, layout, frames } = scene();
      const frame = frames[slider.value];
      const upTo = (trace, i) => ({ ...trace, x: trace.x.slice(0, frame.lengths[i]) });
      show(box, [...(frame.lengths ? traces.map(upTo) : traces), ...(frame.traces ?? [])], layout, frame.text);
    }

    function reset() {
      slider.max = scene().frames.length - 1;
      slider.value = scene().start;
      draw();
    }

    slider.addEventListener("input", draw);
    for (const menu of menus) menu.addEventListener("change", reset);
    reset();
  }

  function game(box, { rounds, replays, steps, colour }) {
    let [round, left, right, played, hits] = [0, 0, 0, 0, 0];

    function draw() {
      const { lows, highs, range, verdicts } = rounds[round];
      const ends = [lows[left], highs[right]];
      const points = (name, x, marker) => ({ name, x, y: x.map(() => 0), mode: "markers", marker });
      const traces = [
        { name: "face down", x: ends, y: [0, 0], mode: "lines", line: { color: "#ddd", width: 18 } },
        points("peeled", [...lows.slice(0, left), ...highs.slice(0, right)], { symbol: "x", color: "black" }),
        points("the ends", ends, { size: 14, color: colour }),
      ];
      const remaining = steps - left - right;
      const words = remaining
        ? `${left} peeled on the left and ${right} on the right; ${remaining} to go. The ends are ${ends[0]} and ${ends[1]}.`
        : `${verdicts[left].text} You have hit in ${hits} of ${played}. ${replays[left]}`;
      const axes = { xaxis: { title: { text: "francs" }, range, zeroline: false }, yaxis: { visible: false } };
      show(box, traces, { height: 170, showlegend: true, ...axes }, words);
    }

    function move(action) {
      if (action === "next") [round, left, right] = [(round + 1) % rounds.length, 0, 0];
      else if (left + right < steps) {
        if (action === "left") left++;
        else right++;
        if (left + right === steps) [played, hits] = [played + 1, hits + rounds[round].verdicts[left].hit];
      }
      draw();
    }

    const controls = box.querySelector(".explorer-controls");
    controls.addEventListener("click", ({ target }) => target.dataset.move && move(target.dataset.move));
    controls.addEventListener("keydown", (event) => {
      const action = { ArrowLeft: "left", ArrowRight: "right" }[event.key];
      if (!action) return;
      event.preventDefault();
      event.stopPropagation(); // Sphinx may turn the page on an arrow key
      move(action);
    });
    draw();
  }

  function start(box) {
    prediction(box);
    (box.matches(".game") ? game : slides)(box, JSON.parse(box.querySelector("script").textContent));
  }

  document.addEventListener("DOMContentLoaded", () => {
    const boxes = document.querySelectorAll(".explorer");
    if (!boxes.length) return;
    if (window.Plotly) return boxes.forEach(start); // the course pack's page has it built in
    const plotlySource = new URL("plotly.min.js", ownAddress);
    window.PlotlyConfig = { MathJaxConfig: "local" }; // leave the page's MathJax alone
    const script = Object.assign(document.createElement("script"), { src: plotlySource });
    script.onload = () => boxes.forEach(start);
    document.head.append(script);
  });
})();
