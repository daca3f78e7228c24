"""The command of each public method. A test keeps these in step with the functions' signatures."""

from dataclasses import replace

from rankboot.cli.options import (
    ALPHA,
    CONFIDENCE,
    SIDES,
    Command,
    Option,
    by_level,
    choice,
    count_or_auto,
    number,
    real,
    resamples,
    whole,
)

SCORES = choice(
    "scores", "Wilcoxon and normal scores respond to location, Mood's to spread", "wilcoxon", "mood", "normal"
)
RANKS = choice("ranks", "pseudo-ranks make the effects independent of the cells' sizes", "mid", "pseudo")
FACTORIAL = (
    Command(
        "rank-anova",
        "test main effects and interactions by ranks",
        "formula",
        'example:rats "count ~ dose * year"',
        [
            SCORES,
            RANKS,
            choice("hypothesis", "what is equal under the hypothesis", "distributions", "effects"),
            Option("simple", "also test each factor at all levels of the others", False),
            by_level("contrasts", "one more hypothesis: weights for cells, named like placebo/1", repeated=True),
            by_level("weights", "in a nested design: the weights of the innermost levels, or the word size"),
            CONFIDENCE,
            choice("interval", "the scale of the confidence limits", "logit", "normal"),
        ],
    ),
    Command(
        "kruskal-wallis",
        "test that several groups have one distribution",
        "formula",
        'example:rats "count ~ dose"',
        [SCORES, RANKS, choice("variance", "pooled gives an F test", "total", "pooled"), CONFIDENCE],
    ),
    Command(
        "rank-trend",
        "test for a trend, or another pattern chosen in advance",
        "formula",
        'example:rats "count ~ dose" --order dose placebo "dosage 1" "dosage 2"',
        [
            by_level("weights", "the pattern; by default 1, 2, 3, ... along a numeric or ordered factor"),
            choice("alternative", "greater means rising with the weights", "greater", "less", "two-sided"),
            SCORES,
            RANKS,
            CONFIDENCE,
        ],
    ),
    Command(
        "rank-local-power",
        "compute the limiting power of the Wald-type rank test",
        "nothing",
        '--null "norm(0, 1)" --contamination "norm(-3, 1)" "norm(3, 1)"',
        [
            Option("null", "the distribution of all cells, or of each", nargs="+", metavar="LAW", required=True),
            Option("contamination", "what each cell drifts towards", nargs="+", metavar="LAW", required=True),
            Option("sizes", "the cells' sizes; by default equal", type=number, nargs="+", metavar="N"),
            Option("contrast", "a row of the hypothesis", type=number, nargs="+", metavar="X", repeated=True),
            SCORES,
            ALPHA,
        ],
    ),
)

ONE_WAY = (
    Command(
        "robust-anova",
        "compare trimmed means or medians, under unequal spreads and skewness",
        "formula",
        'example:cocaine "concentration ~ group"',
        [
            choice("location", "adaptive takes medians if the groups look skewed", "adaptive", "trimmed", "median"),
            real("trim", "the share cut from each end", 0.15),
            choice(
                "test",
                "by default pairs, or contrasts if given",
                "pairs",
                "overall",
                "contrasts",
                "ordered",
                default=None,
            ),
            by_level("contrasts", "weights that add up to 0; repeat it for more", repeated=True),
            choice("alternative", "for contrasts and ordered", *SIDES, default=None),
            CONFIDENCE,
            choice("critical", "the paper's bias-corrected value has little power", "quantile", "bias-corrected"),
            resamples(),
        ],
        random=True,
    ),
    Command(
        "games-howell",
        "compare all pairs of means, under unequal variances",
        "formula",
        'example:cocaine "concentration ~ group"',
        [CONFIDENCE],
    ),
    Command(
        "steel-dwass",
        "compare all pairs of groups by ranks",
        "formula",
        'example:cocaine "concentration ~ group"',
        [ALPHA],
    ),
)

PILOT = 'example:synthetic_blocks "yield ~ treatment | block"'
EFFECTS = by_level("effects", "each treatment's shift, in the response's unit", required=True)
PLANNING = [
    whole("per_cell", "the planned observations in each cell"),
    whole("n_blocks", "the planned number of blocks"),
    ALPHA,
    resamples(10_000),
    choice("residuals", "Huber's fit resists outliers", "least-squares", "huber"),
    choice("resample", "whether each block has its own error distribution", "pooled", "within-blocks"),
    Option("rescale", "use the paper's rule, which overstates power from small pilots", True),
    real("bandwidth", "the smoothing kernel's standard deviation, in the response's unit"),
    choice("critical", "asymptotic plans for the chi-squared test", "auto", "asymptotic"),
    CONFIDENCE,
]
BLOCKS = (
    Command(
        "mack-skillings",
        "test treatments in a block design (Friedman's test with replicates)",
        "formula",
        PILOT,
        [
            choice("method", "how the p-value is found", "auto", "exact", "monte-carlo", "asymptotic"),
            resamples(),
            Option("correct_ties", "standardise by the covariance given the ties", False),
            ALPHA,
            CONFIDENCE,
        ],
        random=True,
    ),
    Command(
        "block-power",
        "estimate a block design's power from a pilot",
        "formula",
        f"{PILOT} --effects 0 0.2 0.4 --per-cell 6",
        [replace(EFFECTS, help=f"{EFFECTS.help}; repeat it for a power curve", repeated=True), *PLANNING],
        random=True,
    ),
    Command(
        "block-sample-size",
        "find the smallest block design that reaches a power",
        "formula",
        f"{PILOT} --effects 0 0.25 0.5 --power 0.9",
        [EFFECTS, real("power", "the power required", 0.8), *PLANNING],
        random=True,
    ),
)

TWO_STAGE = (
    Command(
        "two-stage-plan",
        "find from a first sample how many more observations are needed",
        "first stage",
        "example:synthetic_first_stage after --minus before --shift 4 --save plan.json",
        [
            real("shift", "the departure to be detected, in the data's unit", required=True),
            ALPHA,
            real("power", "the power required", 0.8),
            choice("alternative", "by default one-sided, in the direction of the shift", *SIDES, default=None),
            real("null_value", "the centre under the hypothesis", 0.0),
            choice("procedure", "rank each stage, rank both together, or Stein's t-test", "split", "full", "stein"),
            choice("density", "how the density is estimated", "leave-one-out", "printed"),
            real("bandwidth", "the bandwidth of the density estimate"),
        ],
    ),
    Command(
        "two-stage-test",
        "test both stages as a saved plan lays down",
        "both stages",
        "example:synthetic_first_stage example:synthetic_second_stage --plan plan.json",
        [
            choice("method", "how the p-value is found", "auto", "exact", "second-order"),
            real("confidence", "of the interval; by default the one that agrees with the test"),
        ],
    ),
)

SCHEMES = ("n-out-of-n", "m-out-of-n", "centred-m-out-of-n")
NULL = Option("null", "a scipy.stats distribution, such as 'norm(10, 2)'", metavar="LAW", required=True)
DISTANCE = choice("distance", "Cramér-von Mises or Kolmogorov-Smirnov", "cvm", "ks")
ALTERNATIVE = choice("alternative", "where the parameter lies under the alternative", *SIDES)
SAMPLE, LIFETIMES = "example:synthetic_sample value", "example:synthetic_lifetimes time status"
FUNCTIONALS = ("mean", "median", "sd", "iqr", "skewness", "kurtosis", "mean-minus-median", "correlation", "spearman")


def _resampling(*schemes: str, default: int = 9999) -> list[Option]:
    return [
        choice("scheme", "how to resample; by default the way that holds the level best", *schemes, default=None),
        Option("m", "the size of an m-out-of-n resample, or auto", type=count_or_auto, metavar="N"),
        Option("replace", "draw m out of n without replacement", True),
        resamples(default),
        ALPHA,
    ]


def _interval(help: str) -> Option:
    return Option("interval", help, type=number, nargs=2, metavar=("LOW", "HIGH"))


BOOTSTRAP = (
    Command(
        "location-test",
        "test a mean, trimmed mean or median",
        "sample",
        f"{SAMPLE} --value 5 --location median",
        [
            real("value", "the location under the hypothesis", 0.0),
            choice("location", "the parameter", "mean", "trimmed", "median"),
            real("trim", "the share that a trimmed mean drops at each end; by default 0.2"),
            ALTERNATIVE,
            CONFIDENCE,
            *_resampling("studentised", "null", *SCHEMES),
        ],
        random=True,
    ),
    Command(
        "gof-test",
        "test that a sample comes from a given distribution",
        "sample",
        f'{SAMPLE} --null "gamma(2, scale=3)"',
        [NULL, DISTANCE, *_resampling("null", *SCHEMES)],
        random=True,
    ),
    Command(
        "composite-gof-test",
        "test that a sample comes from a family, such as the normal",
        "sample",
        f"{SAMPLE} --family norm",
        [
            Option("family", "a scipy.stats family, such as norm or gamma", metavar="NAME", required=True),
            Option("known", "parameters that are not fitted, such as loc=0", nargs="*", metavar="NAME=X"),
            DISTANCE,
            *_resampling("null", *SCHEMES, default=999),
        ],
        random=True,
    ),
    Command(
        "density-test",
        "test a distribution by its density, for narrow bumps and gaps",
        "sample",
        f'{SAMPLE} --null "gamma(2, scale=3)"',
        [
            NULL,
            real("bandwidth", "the half-width of the kernel"),
            _interval("where the densities are compared"),
            *_resampling("null", "n-out-of-n", "centred-m-out-of-n"),
        ],
        random=True,
    ),
    Command(
        "endpoint-test",
        "test the largest value that is possible",
        "sample",
        "example:synthetic_sample bounded --value 10 --alternative less",
        [
            real("value", "the endpoint under the hypothesis", required=True),
            ALTERNATIVE,
            CONFIDENCE,
            *_resampling(*SCHEMES),
        ],
        random=True,
    ),
    Command(
        "u-statistic-test",
        "test a variance, a mean difference or Wilcoxon's parameter",
        "sample",
        f"{SAMPLE} --kernel variance --value 10",
        [
            Option("kernel", "the parameter", choices=("variance", "gini", "wilcoxon"), required=True),
            real("value", "the parameter under the hypothesis; for wilcoxon by default 0.5"),
            ALTERNATIVE,
            CONFIDENCE,
            *_resampling("studentised", *SCHEMES),
        ],
        random=True,
    ),
    Command(
        "bootstrap-test",
        "test a skewness, a correlation or another parameter",
        "columns",
        f"{SAMPLE} --functional skewness",
        [
            Option("functional", "the parameter; the last two take two columns", choices=FUNCTIONALS, required=True),
            real("value", "the parameter under the hypothesis", 0.0),
            ALTERNATIVE,
            *_resampling(*SCHEMES),
        ],
        random=True,
    ),
    Command(
        "censored-npmle",
        "estimate a distribution from censored lifetimes",
        "lifetimes",
        LIFETIMES,
        [whole("max_iterations", "the most steps of the fit", 500)],
    ),
    Command(
        "censored-gof-test",
        "test that censored lifetimes come from a given distribution",
        "lifetimes",
        f'{LIFETIMES} --null "expon(scale=10)"',
        [NULL, DISTANCE, _interval("the times over which they are compared"), *_resampling(*SCHEMES)],
        random=True,
    ),
    Command(
        "change-point-test",
        "test a constant hazard against one that changes",
        "lifetimes",
        LIFETIMES,
        [
            _interval("the times at which the change is sought"),
            real("horizon", "the time beyond which only the fitted hazard counts"),
            *_resampling("null", *SCHEMES),
        ],
        random=True,
    ),
)

GROUPS = {
    "factorial designs": FACTORIAL,
    "several groups": ONE_WAY,
    "block designs": BLOCKS,
    "two-stage studies": TWO_STAGE,
    "one sample, censored or not": BOOTSTRAP,
}
COMMANDS = {command.name: command for group in GROUPS.values() for command in group}
