# %% tags=["parameters"]
analysis_file = "analysis.pickle"  # written by a command's --report

# %%
from rankboot.report.analysis_parts import Report

report = Report(analysis_file)
report.opening()

# %% [markdown]
# ## The data

# %%
report.data()

# %% [markdown]
# ## The numbers

# %%
report.results()

# %% [markdown]
# ## What the method assumes

# %%
report.assumptions()

# %% [markdown]
# ## For a methods section

# %%
report.methods()

# %% [markdown]
# ## To repeat this analysis

# %%
report.repetition()
