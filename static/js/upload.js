// Sends a form of class "upload" in the background, to show how far it is. Without scripts it is an ordinary form.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.matches("form.upload")) return;
  event.preventDefault();
  const box = form.querySelector(".progress");
  const bar = box.querySelector("progress");
  const button = form.querySelector("button");
  const say = (step) => {
    box.querySelector("span").textContent = box.dataset[step];
    box.classList.toggle("failed", step === "failed");
    button.disabled = step !== "failed";
  };
  const request = new XMLHttpRequest();
  request.upload.addEventListener("progress", ({ loaded, total }) => {
    if (total) bar.value = loaded / total;
  });
  request.upload.addEventListener("load", () => {
    bar.removeAttribute("value");
    say("reading");
  });
  request.addEventListener("loadend", () => {
    const main = request.response?.querySelector("main");
    if (!main) return say("failed");
    document.querySelector("main").replaceWith(main);
    history.replaceState(null, "", request.responseURL);
    const news = main.querySelector("[aria-invalid='true'], .notice") ?? main;
    if (!news.matches("input, select")) news.tabIndex = -1;
    news.focus();
  });
  request.open("POST", form.action);
  request.responseType = "document";
  request.send(new FormData(form));
  box.hidden = false;
  bar.value = 0;
  say("sending");
});
