"""Linear elasticity on a cracked mesh. The names in `__all__` are public."""

from genmesh.physics.elasticity.growth import grow
from genmesh.physics.elasticity.loads import Loads
from genmesh.physics.elasticity.materials import Material
from genmesh.physics.elasticity.stress import stress
from genmesh.physics.elasticity.vibration import vibrate

__all__ = ["Loads", "Material", "grow", "stress", "vibrate"]
