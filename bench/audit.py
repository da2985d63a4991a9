"""Holds what a server has stored against what its radios were told, as SIPp's message log has it."""

import collections
import dataclasses
import re
from pathlib import Path

from servers import Muster, groups_of


@dataclasses.dataclass
class Radio:
    subscribed: bool = False
    # By CSeq: the groups of each PUBLISH, and of each NOTIFY.
    asked: dict[int, set[str]] = dataclasses.field(default_factory=dict)
    told: dict[int, set[str]] = dataclasses.field(default_factory=dict)
    acknowledged: set[int] = dataclasses.field(default_factory=set)

    def may_have(self, groups: set[str]) -> bool:
        """The last acknowledged change must hold, unless a later one does, whose answer was lost."""
        latest = max(self.acknowledged, default=0)
        return groups in [wanted for cseq, wanted in self.asked.items() if cseq >= latest] or not (latest or groups)

    def knows(self, groups: set[str]) -> bool:
        return self.told[max(self.told)] == groups if self.told else not self.subscribed


@dataclasses.dataclass
class Audit:
    radios: dict[str, Radio] = dataclasses.field(default_factory=lambda: collections.defaultdict(Radio))
    statuses: collections.Counter[int] = dataclasses.field(default_factory=collections.Counter)

    def read(self, log: Path) -> None:
        for message in re.split(r"^-{20,}.*\n", log.read_text(), flags=re.MULTILINE):
            cseq = re.search(r"^CSeq: *(\d+) (\w+)", message, re.MULTILINE)
            user = re.search(r"^To: *<(sip:u\d+@[^>]*)>", message, re.MULTILINE)
            if cseq and user:
                self.note(self.radios[user[1]], message, int(cseq[1]), cseq[2])

    def note(self, radio: Radio, message: str, cseq: int, method: str) -> None:
        status = re.search(r"^SIP/2\.0 (\d+)", message, re.MULTILINE)
        groups = set(re.findall(r' group="([^"]*)"', message))
        if not status:
            {"PUBLISH": radio.asked, "NOTIFY": radio.told}.get(method, {})[cseq] = groups
        elif method != "NOTIFY":
            self.statuses[int(status[1])] += 1
            if status[1] == "200" and method == "PUBLISH":
                radio.acknowledged.add(cseq)
            radio.subscribed |= status[1] == "200" and method == "SUBSCRIBE"

    def passes(self, muster: Muster, users: int) -> bool:
        stored = collections.defaultdict(set)
        for group in groups_of(users, "ab"):
            for user in muster.affiliated(group):
                stored[user].add(group)
        lost = [user for user, radio in self.radios.items() if not radio.may_have(stored[user])]
        stale = [user for user, radio in self.radios.items() if not radio.knows(stored[user])]
        changes = sum(len(radio.acknowledged) for radio in self.radios.values())
        subscribers = sum(radio.subscribed for radio in self.radios.values())
        print(f"  {changes:,} acknowledged changes, {len(lost):,} lost; ", end="")
        print(f"{subscribers:,} subscribers, {len(stale):,} without the final state; responses {dict(self.statuses)}")
        for user in (lost + stale)[:5]:
            print(f"  {user} has {stored[user]}: {self.radios[user]}")
        return changes > 0 and subscribers > 0 and not lost and not stale
