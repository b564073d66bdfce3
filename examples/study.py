"""Compare four algorithms at equal evaluations, and write a report. Run it again, and it resumes."""

from pymoo_bioinspired.report import write_report
from pymoo_bioinspired.study import Study
from pymoo_bioinspired.visualization import plot_study_convergence

algorithms = {"IFDO": "IFDO", "IFDO invariant": "IFDO:invariant=true", "IBWO": "IBWO", "L-SHADE": "LSHADE"}
study = Study(algorithms, ["tf1", "tf5", "fm"], runs=10, termination=("n_eval", 10_000), seed=1)
results = study.run("study.db")

print(results.summary()[["problem", "algorithm", "median", "best", "worst"]].to_string(index=False))
print(results.counts("IFDO").to_string(index=False))
write_report(results, "report.html")
plot_study_convergence(results, "tf5").save("convergence.png", dpi=110)
