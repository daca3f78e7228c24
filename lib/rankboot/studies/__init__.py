"""One folder for each paper, and what they share: experiments, stored results and claims."""
