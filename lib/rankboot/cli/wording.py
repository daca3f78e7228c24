"""Put a function's messages into the command line's terms."""

import re

from rankboot.cli.commands import COMMANDS
from rankboot.cli.options import Command

PHRASES = {"an ordered Categorical": "--order", "list them in order=": "list them with --order"}


def in_flags(message: str, command: Command) -> str:
    """Write the functions and keywords in a message as commands and flags. What is in quotes is the user's.

    Examples
    --------
    >>> in_flags("n_resamples is too low for location='median'; use steel_dwass.", COMMANDS["robust-anova"])
    '--n-resamples is too low for --location median; use steel-dwass.'
    """
    for phrase, plain in PHRASES.items():
        message = message.replace(phrase, plain)
    for other in COMMANDS.values():
        message = re.sub(rf"(?<![\w']){other.function}(?![\w'])", other.name, message)
    for option in command.options:
        name = rf"(?<![\w'-]){option.name}"
        if isinstance(option.default, bool):
            message = re.sub(rf"{name}=(True|False)\b", option.flag, message)
        message = re.sub(rf"""{name}=(['"]?)([\w.-]*\w)\1""", rf"{option.flag} \2", message)
        as_subject = rf"^{name}(?= (must|needs|names|has|apply|applies|belongs)\b)"
        as_object = rf"(?:(?<=\bset )|(?<=set in )|(?<=needs )|(?<=Give )|(?<=Lower )){name}\b"
        message = re.sub(rf"{name}\b" if "_" in option.name else f"{as_subject}|{as_object}", option.flag, message)
    return message
