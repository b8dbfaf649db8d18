# %% [markdown]
# ## Check your work, and hand it in
#
# 1. In JupyterLab's **Kernel** menu, choose **Restart Kernel and Run All Cells**. Marking also runs
#    your notebook afresh from the top, so this shows whether it relies on a cell that you have since
#    changed or deleted.
# 2. Read the tally below.
# 3. Save the notebook, and hand in this one `.ipynb` file in the way that your lecturer has asked.
#    You may rename it, but do not export it to another format.

# %% role="show"
for part in range(1, PARTS + 1):
    print(f"Part {part} {outcomes.get(part, 'has not been checked')}.")
passed = list(outcomes.values()).count("passes")
print(f"\n{passed} of {PARTS} self-checks pass.", "Well done!" * (passed == PARTS))
print(
    "This is not your mark. The hidden tests decide that, and they try more cases."
)
