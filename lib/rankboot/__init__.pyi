from .methods.blocks import block_power as block_power
from .methods.blocks import block_sample_size as block_sample_size
from .methods.blocks import mack_skillings as mack_skillings
from .methods.bootstrap import bootstrap_test as bootstrap_test
from .methods.bootstrap import censored_gof_test as censored_gof_test
from .methods.bootstrap import censored_npmle as censored_npmle
from .methods.bootstrap import change_point_test as change_point_test
from .methods.bootstrap import composite_gof_test as composite_gof_test
from .methods.bootstrap import density_test as density_test
from .methods.bootstrap import endpoint_test as endpoint_test
from .methods.bootstrap import gof_test as gof_test
from .methods.bootstrap import location_test as location_test
from .methods.bootstrap import u_statistic_test as u_statistic_test
from .methods.datasets import load_dataset as load_dataset
from .methods.errors import InputError as InputError
from .methods.errors import RankbootWarning as RankbootWarning
from .methods.factorial import kruskal_wallis as kruskal_wallis
from .methods.factorial import rank_anova as rank_anova
from .methods.factorial import rank_local_power as rank_local_power
from .methods.factorial import rank_trend as rank_trend
from .methods.oneway import games_howell as games_howell
from .methods.oneway import robust_anova as robust_anova
from .methods.oneway import steel_dwass as steel_dwass
from .methods.two_stage import TwoStagePlan as TwoStagePlan
from .methods.two_stage import two_stage_plan as two_stage_plan
from .methods.two_stage import two_stage_test as two_stage_test

__version__: str
