# %% [markdown]
# # Where each default can be trusted
#
# A test at the 5% level promises to report a false finding in 5% of studies. The proofs behind that promise assume
# large samples, and often no ties. Real studies have five animals in one group and thirty in the other, or answers on
# a scale where most people tick the top box. This chapter gives every test and interval of the library such data, with
# its default options, and counts how often the promise is broken. All of its simulations are ours.

# %% tags=["parameters"]
profile = "quick"
seed = 1
multiplier = 1
out = None

# %%
import matplotlib as mpl
import numpy as np
import pandas as pd
from IPython.display import display
from scipy import stats

from rankboot.methods.errors import counted, listing
from rankboot.report.notebook import COLOURS, Estimate, figure, mean, open_study, overview, say, show, table
from rankboot.studies.levels import summaries
from rankboot.studies.levels.designs import DATA
from rankboot.studies.levels.families import methods

run = open_study("levels", profile, seed, multiplier, out)
scores = summaries.all_events(run)
overview(run)

# %% [markdown]
# ## How a level is measured
#
# Draw data for which the hypothesis is true, run the test, and repeat. Every rejection is then a false finding. Here is
# Student's t-test of a true mean, on 15 normal values and on 15 lognormal ones.

# %% tags=["show"]
rng = np.random.default_rng(seed)
student = {}
for kind in ("normal", "skewed"):
    samples = DATA[kind].draw(rng, (4000, 15))
    student[kind] = mean(stats.ttest_1samp(samples, DATA[kind].mean, axis=1).pvalue <= 0.05) * 100

# %%
say(f"""
It rejects {student["normal"]:.1f}% of the normal samples and {student["skewed"]:.1f}% of the skewed ones, where ± is
one Monte Carlo standard error. A small lognormal sample usually lacks the rare large values that hold the mean up. Its
mean and its spread are then both too small, and the test is confidently wrong. Nothing in its output says so.
""")

# %% [markdown]
# ## The grid
#
# Each method meets the six kinds of data below, or those on which its hypothesis can be true, in designs from 3 to 100
# observations a group. A method that uses only ranks cannot tell the three continuous kinds apart, so its normal column
# stands for the skewed and the heavy-tailed too. One design with one kind of data is a *cell*.
# Every value is made from a normal score. To
# measure power we shift the scores, as a rule by 2.5 standard errors, so that power is comparable from row to row and a
# five-point answer stays on its scale.

# %%
fig, axes = figure(2, 3, height=3.8)
for ax, data in zip(axes.flat, DATA.values(), strict=True):
    values = data.quantiles()
    ax.hist(values, np.arange(-5.125, 6.2, 0.25), weights=np.full(len(values), 100 / len(values)))
    ax.set_title(data.name)
for ax in axes[:, 0]:
    ax.set_ylabel("% of values")
show(fig, f"The data: {'; '.join(data.description for data in DATA.values())}.")

# %% [markdown]
# ## What we ask of a default
#
# No test is right on all data: without some limit on the tails, no sample can pin down a mean. So a default may either
# keep its promise or say that it cannot, by a warning or a refusal. What counts against it is an error made *in
# silence*. A method could pass by always warning or by never rejecting, and the last two criteria rule that out.
# Well-behaved data are normal and balanced, with 15 or more in a group.

# %%
criteria = pd.DataFrame(
    [(each.words, 100 * each.limit) for each in summaries.CRITERIA.values()], columns=["in every cell", "at most (%)"]
)
table("criteria", criteria, "The criteria, for tests at the 5% level and 95% intervals.", digits=1)

# %% [markdown]
# Among hundreds of cells some will pass a limit by luck. A cell is therefore a *shortfall* only if a one-sided test
# puts its rate above the limit, at 5% divided by the number of that method's cells. The price is that a small fault
# in one cell can go unseen. Rates pooled over a method's cells are far more precise, and show a fault that is small but
# widespread.
#
# ## The results

# %%
HEADINGS = {
    "runs": "data sets a cell",
    "false": "false findings",
    "strong": "false p ≤ 0.001",
    "missed": "intervals that miss",
    "warned": "warned, all data",
    "needless": "warned, well-behaved",
}
pooled = pd.DataFrame([summaries.overall(each) for each in scores.values()], index=pd.Index(scores, name="method"))
table(
    "pooled",
    pooled[list(HEADINGS)].rename(columns=HEADINGS),
    "Rates (%) over all of a method's cells. The three kinds of error count only those made without a warning.",
    digits=1,
)

# %%
short = {name: summaries.shortfalls(each) for name, each in scores.items()}
rows = [
    (name, summaries.CRITERIA[row.measure].words, row.design, row.data, row.effect, Estimate(row.rate, row.se) * 100)
    for name, cells in short.items()
    for row in cells.itertuples()
]
table(
    "shortfalls",
    pd.DataFrame(rows or [("none", *[None] * 5)], columns=["method", "criterion", "design", "data", "effect", "%"]),
    "Every cell that misses a criterion by more than Monte Carlo error.",
    digits=1,
)

# %%
failing = [f"`{name}`" for name, cells in short.items() if len(cells)]
fewest, most = pooled["runs"].min(), pooled["runs"].max()
seen = [summaries.detectable(runs, 36, summaries.CRITERIA["false"].limit) for runs in (fewest, most)]
say(f"""
{f"The shortfalls belong to {listing(failing, most=30)}." if failing else "No cell falls short."} Read this with the
precision in mind. Among 36 cells, one of {fewest:,} data sets is listed when its false findings reach {seen[0]:.0%},
and one of {most:,} when they reach {seen[1]:.0%}. The `paper` profile and a larger `multiplier` sharpen the map.
Pooled, the highest rate of silent false findings is {pooled["false"].max():.1f}%, for `{pooled["false"].idxmax()}`.
The method that warns or refuses most is `{pooled["warned"].idxmax()}`, on {pooled["warned"].max():.0f}% of data sets.
""")

# %% [markdown]
# ## What caution costs
#
# Some defaults differ from those of release 1.0, which were as a rule the papers' recipes. Both are run here on the
# same normal data. Where the older test rejected too often, part of its power was never real.

# %%
rows = []
for name, each in scores.items():
    if len(compared := each.dropna(subset="lost")):
        worst = compared.groupby("design", sort=False)["lost"].mean().idxmax()
        loss = mean(compared.loc[compared["design"] == worst, "lost"]) * 100
        rows.append((name, 100 * compared["released"].mean(), 100 * compared["power"].mean(), worst, loss))
table(
    "power",
    pd.DataFrame(rows or [("none", *[None] * 4)], columns=["method", "1.0", "default", "worst design", "lost there"]),
    "Power (%) on normal data, averaged over the designs, and the points lost in the design that loses most.",
    digits=1,
)

# %% [markdown]
# ## A map for each method
#
# Find the row nearest to your sizes and the column nearest to your data. The upper panels count errors made in
# silence, and turn orange where even the rate's lower 99% limit is too high; a frame marks a shortfall. The `quick`
# profile has too few data sets for single cells to mean much. Then look below. A cell with few errors and many
# warnings is one where the method knows that it cannot be trusted. A cell with few errors and little power is one
# where it is safe but can tell you little.

# %%
ERRORS = mpl.colors.LinearSegmentedColormap.from_list("errors", ["#f4f4f4", COLOURS[1]])
SHARES = mpl.colors.LinearSegmentedColormap.from_list("shares", ["#f4f4f4", COLOURS[5]])
PANELS = {
    "false": ("Silent false findings", ERRORS, 6.5, 20),
    "missed": ("Silent misses of intervals", ERRORS, 8, 25),
    "warned": ("Warned or refused", SHARES, 0, 100),
    "power": ("Power", SHARES, 0, 100),
}
FRAMED_IN = {"false": "false", "strong": "false", "missed": "missed", "needless": "warned", "lost": "power"}


def draw_map(method):
    """Draw four panels on one pair of axes, which is several times faster than four pairs."""
    maps = {measure: summaries.rate_map(scores[method.name], measure) for measure in PANELS}
    designs, kinds = list(maps["false"].index), list(maps["false"].columns)
    runs = pooled.loc[method.name, "runs"]
    across, down = len(kinds) + 0.4, len(designs) + 1.3
    with mpl.rc_context({"figure.constrained_layout.use": False}):  # a layout engine would draw it twice
        fig, ax = figure(height=1.1 + 0.42 * down)
    ax.set_position([0.22, 0.8 / fig.get_figheight(), 0.77, 1 - 1.1 / fig.get_figheight()])
    ax.set(xlim=(0, 2 * across - 0.4), ylim=(2 * down - 1.3, -1.1))
    ax.set_axis_off()
    fig.text(0.01, 0.99, method.name, weight="bold", va="top")
    for panel, (measure, (title, colours, low, high)) in enumerate(PANELS.items()):
        left, top, rates = panel % 2 * across, panel // 2 * down, maps[measure].to_numpy()
        ax.text(left, top - 0.25, title if np.isfinite(rates).any() else "", size=9)
        edges = left + np.arange(len(kinds) + 1), top + np.arange(len(designs) + 1)
        count = np.round(rates * runs / 100)
        shades = 100 * np.nan_to_num(stats.beta.ppf(0.01, count, runs - count + 1)) + 0 * rates if low else rates
        ax.pcolormesh(*edges, shades, cmap=colours, vmin=low, vmax=high, edgecolors="white", linewidth=0.5)
        for row, column in np.argwhere(np.isfinite(rates)):
            ax.text(left + column + 0.5, top + row + 0.72, f"{rates[row, column]:.0f}", ha="center", size=9)
        for cell in short[method.name].itertuples():
            if FRAMED_IN[cell.measure] == measure:
                corner = left + kinds.index(cell.data), top + designs.index(cell.design)
                ax.add_patch(mpl.patches.Rectangle(corner, 1, 1, fill=False, linewidth=1.5, clip_on=False))
        for row, design in enumerate(designs if left == 0 else ()):
            ax.text(-0.15, top + row + 0.72, design, ha="right", size=9)
        for column, kind in enumerate(kinds if top else ()):
            ax.text(left + column + 0.7, 2 * down - 1.1, kind, ha="right", va="top", rotation=40, size=9)
    effort = f"{counted(runs, 'data set')} a cell; power off normal data has a quarter"
    return show(fig, f"{method.name}, in percent of {effort}. {method.note}")


for method in methods():
    display(draw_map(method))

# %% [markdown]
# ## What the maps cannot show
#
# The observations here are independent, but for the blocks and subjects that a method is told of. Dependence that it
# is not told of does more harm than any shape of distribution, and no warning can see it. Six kinds of data are also
# not all kinds. If yours are unlike these, simulate them as in the first section, with the method that you mean to use.
