// Draws each explorer from the frames that its chapter computed. Plotly is loaded only where needed.
(() => {
  const plotlySource = new URL("plotly.min.js", document.currentScript.src);

  function start(box) {
    const scenes = JSON.parse(box.querySelector("script").textContent);
    const [menu, slider, plot, text] = ["select", "input", ".explorer-plot", ".explorer-text"].map(
      (selector) => box.querySelector(selector),
    );
    const scene = () => (menu ? scenes[menu.value] : Object.values(scenes)[0]);

    function draw() {
      const { traces, layout, frames } = scene();
      const frame = frames[slider.value];
      const shared = {
        height: 320,
        margin: { l: 55, r: 10, t: 30, b: 45 },
        dragmode: false,
        hovermode: false,
        legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
      };
      Plotly.react(plot, structuredClone([...traces, ...frame.traces]), structuredClone({ ...shared, ...layout }), {
        displayModeBar: false,
        responsive: true,
      });
      text.textContent = frame.text;
      plot.setAttribute("aria-label", frame.text);
    }

    function reset() {
      slider.max = scene().frames.length - 1;
      slider.value = scene().start;
      draw();
    }

    slider.addEventListener("input", draw);
    menu?.addEventListener("change", reset);
    reset();
  }

  document.addEventListener("DOMContentLoaded", () => {
    const boxes = document.querySelectorAll(".explorer");
    if (!boxes.length) return;
    window.PlotlyConfig = { MathJaxConfig: "local" }; // leave the page's MathJax alone
    const script = Object.assign(document.createElement("script"), { src: plotlySource });
    script.onload = () => boxes.forEach(start);
    document.head.append(script);
  });
})();
