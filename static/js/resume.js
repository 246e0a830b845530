// Back from single sign-on: finishes the step that the user began, without a further click.
"use strict";

const resume = document.getElementById("resume");
resume.querySelector("button").disabled = true;
resume.submit();
