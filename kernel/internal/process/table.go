package process

import (
	"bytes"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
)

// table returns the living processes by id. Zombies are left out.
func table() map[int]entry {
	if runtime.GOOS == "linux" {
		return tableFromProc()
	}
	return tableFromPS()
}

func tableFromProc() map[int]entry {
	// The fields of /proc/ID/stat, counted from the one after the program's name.
	const state, parent, started = 0, 1, 19
	living := map[int]entry{}
	folders, _ := os.ReadDir("/proc")
	for _, folder := range folders {
		id, err := strconv.Atoi(folder.Name())
		if err != nil {
			continue
		}
		stat, err := os.ReadFile("/proc/" + folder.Name() + "/stat")
		if err != nil {
			continue
		}
		fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
		if len(fields) > started && fields[state] != "Z" {
			parentID, _ := strconv.Atoi(fields[parent])
			living[id] = entry{parentID, fields[started]}
		}
	}
	return living
}

func tableFromPS() map[int]entry {
	living := map[int]entry{}
	listing, _ := exec.Command("ps", "-A", "-o", "pid=", "-o", "ppid=", "-o", "state=", "-o", "lstart=").Output()
	for line := range strings.Lines(string(listing)) {
		fields := strings.Fields(line)
		if len(fields) < 4 || strings.HasPrefix(fields[2], "Z") {
			continue
		}
		if id, err := strconv.Atoi(fields[0]); err == nil {
			parentID, _ := strconv.Atoi(fields[1])
			living[id] = entry{parentID, strings.Join(fields[3:], " ")}
		}
	}
	return living
}
