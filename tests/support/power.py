"""What a disk may hold after a power cut.

A program is stopped before each sync. Syncing a file makes its bytes and mode durable, and syncing a
folder its names. Of all else, any part may or may not have reached the disk."""
import os
import random
import signal
import stat
import subprocess
from pathlib import Path

SECTOR = 512


class Disk:
    """A state maps each inode to its mode and content: bytes, a link's target, or a folder's names."""

    def __init__(self, root):
        self.root, self.held, self.chance = root, {}, random.Random(1)
        self.top = root.stat().st_ino
        self.seen = {}
        self.durable = dict(self.look())

    def look(self):
        def visit(path):
            status = path.lstat()
            if status.st_ino not in self.held:  # so that no new file gets the number
                self.held[status.st_ino] = os.open(path, os.O_PATH | os.O_NOFOLLOW)
            if stat.S_ISDIR(status.st_mode):
                content = {child.name: visit(child) for child in sorted(path.iterdir())}
            else:
                content = os.readlink(path) if stat.S_ISLNK(status.st_mode) else path.read_bytes()
            self.seen[status.st_ino] = (status.st_mode, content)
            return status.st_ino

        visit(self.root)
        return self.seen

    def torn(self, old, new):
        size = self.chance.choice((len(old), len(new), (len(old) + len(new)) // 2))
        old, new = old.ljust(size, b"\0"), new.ljust(size, b"\0")
        return b"".join(self.chance.choice((old, new))[at:at + SECTOR] for at in range(0, size, SECTOR))[:size]

    def image(self, keeps_names, data):
        """`data` says what becomes of unsynced bytes: kept, dropped or torn."""
        state = {}
        for inode, (mode, now) in self.seen.items():
            old_mode, old = self.durable.get(inode, (mode, now if stat.S_ISLNK(mode) else type(now)()))
            if stat.S_ISDIR(mode):
                state[inode] = (mode, now if keeps_names else old)
            elif data == "kept" or old == now:
                state[inode] = (mode if data == "kept" else old_mode, now)
            else:
                state[inode] = (old_mode, old if data == "dropped" else self.torn(old, now))
        return state

    def images(self):
        self.look()
        return [self.image(keeps_names, data) for keeps_names, data in
                ((False, "dropped"), (False, "kept"), (False, "torn"), (True, "dropped"), (True, "torn"))]

    def sync(self, inode):
        self.durable.update(self.seen if inode is None else {inode: self.seen[inode]} if inode in self.seen else {})

    def flatten(self, state, inode=None, path=""):
        mode, content = state[inode or self.top]
        if not stat.S_ISDIR(mode):
            return ((path, mode, content),)
        return ((path, mode, None), *(entry for name, child in content.items() for entry in self.flatten(state, child, f"{path}/{name}")))


def cuts(command, root, note, **options):
    """Runs the command, which must succeed. Returns each distinct tree, and whether it can be left after the end."""
    disk, found = Disk(root), {}
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options)
    while os.waitid(os.P_PID, process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT).si_code == os.CLD_STOPPED:
        found.update((disk.flatten(state), False) for state in disk.images())
        file = int(note.read_text())
        disk.sync(None if file < 0 else os.stat(f"/proc/{process.pid}/fd/{file}").st_ino)
        os.waitid(os.P_PID, process.pid, os.WSTOPPED)
        process.send_signal(signal.SIGCONT)
    assert process.wait() == 0 and found, command
    found.update((disk.flatten(state), True) for state in disk.images())
    for descriptor in disk.held.values():
        os.close(descriptor)
    return found


def lay_out(tree, root):
    for name, mode, content in tree:
        path = Path(f"{root}{name}")
        if stat.S_ISLNK(mode):
            path.symlink_to(content)
        else:
            path.mkdir() if content is None else path.write_bytes(content)
            path.chmod(stat.S_IMODE(mode))
