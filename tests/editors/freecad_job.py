"""Run by FreeCAD: posts a job of a profile and two holes, as the command Post Process does.

$FLAGS has the arguments of each run. It leaves 0.nc, 1.nc and so on, the errors in faults.json,
and in own.ngc what FreeCAD's own post-processor for LinuxCNC makes of the job.
"""

import json
import os

import FreeCAD
import Part
from PathScripts import PathDrilling, PathJob, PathProfile, PathPost, PathPostProcessor

document = FreeCAD.newDocument()
plate = document.addObject("Part::Feature", "Plate")
plate.Shape = Part.makeBox(60, 40, 8)
job = PathJob.Create("Job", [plate])
tool = job.Tools.Group[0]
tool.HorizFeed, tool.VertFeed, tool.SpindleSpeed = "600 mm/min", "120 mm/min", 3000

profile = PathProfile.Create("Profile (outer)")
profile.CoolantMode = "Flood"
drilling = PathDrilling.Create("Drilling")
drilling.Locations = [FreeCAD.Vector(15, 20, 0), FreeCAD.Vector(45, 20, 0)]
PathProfile.Create("Unused").Active = False
document.recompute()

[items] = PathPost.CommandPathPost.buildPostList(None, job)
PathPostProcessor.PostProcessor.load("linuxcnc").export(items, "own.ngc", "--precision 4")
faults = {}
for number, flags in enumerate(json.loads(os.environ["FLAGS"])):
    try:
        PathPostProcessor.PostProcessor.load("partc").export(items, f"{number}.nc", flags)
    except RuntimeError as fault:
        faults[number] = str(fault)
with open("faults.json", "w") as file:
    json.dump(faults, file)
