// Notes which tables are wider than the page, as a style sheet cannot tell.

function measure() {
  for (const frame of document.querySelectorAll(".table-scroll")) {
    const overflows = frame.firstElementChild.offsetWidth > frame.parentNode.clientWidth;
    frame.classList.toggle("overflows", overflows);
    frame.classList.toggle("fits", !overflows);
  }
}

measure();
document.fonts.addEventListener("loadingdone", measure);
window.addEventListener("resize", measure);
