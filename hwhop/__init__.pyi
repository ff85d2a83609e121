from .designs.api import design as design
from .export.api import generate as generate
from .fpga.api import build as build
from .problems.answer import Answer as Answer
from .problems.cellular.api import cellular as cellular
from .problems.genes.api import genes as genes
from .problems.logic.api import logic as logic
from .problems.maxcut.api import maxcut as maxcut
from .problems.network.api import load as load
from .problems.network.api import run as run
from .problems.network.connect import connect as connect
from .problems.network.trace import trace as trace
from .problems.qubo.api import qubo as qubo
from .problems.recall.api import recall as recall
from .problems.recall.learning import learn as learn
from .problems.rooks.api import rooks as rooks
from .problems.tsp.api import tsp as tsp
from .spec.bipolar.quantise import quantise as quantise
from .spec.errors import HwhopError as HwhopError
from .spec.errors import InputError as InputError
from .spec.errors import ToolError as ToolError
from .spec.network import Network as Network
from .studies.analysis.api import analyze as analyze
from .studies.exploration.api import explore as explore
from .verification.api import verify as verify

__version__: str
