package page

const corner = `solution.scene.sheet.values[0].toFixed(2)` // the field at the origin

func checkModes(b *browser) {
	const branchPoint = 8
	b.click(`tr[data-label="8"]`)
	b.expectLabel(branchPoint)
	b.expect(`[...$('subject').options].map((o) => o.text).join('|')`, "solution|mode 1: −0.5|mode 2: −3 + 2 i")
	b.expect(`document.querySelectorAll('#eigenvalues .link').length`, 2)
	b.click("#eigenvalues li:nth-child(2)")
	b.expect(corner, "200.00")
	b.eval(`$('field').focus()`)
	b.press("ArrowDown")
	b.expect(corner, "300.00")
	b.expect(`solution.scene.field.name.slice(0, 3)`, "Im ")
	b.screenshot("mode")
	b.press("ArrowRight") // a label without modes shows its solution
	b.expect(corner, "9.00")
}

func checkOrbits(b *browser) {
	const torus = 18
	b.click(`tr[data-label="18"]`)
	b.expectLabel(torus)
	b.expect(textOf("spectrum-title"), "Leading multipliers")
	b.expect(`$('eigenvalues').innerText`, "0.6 ± 0.8 i\n−0.5")
	b.expect(textOf("facts")+`.includes('error of PERIOD≈ 3e−8')`, true)
	b.expect(`solution.scene.scale.range.map(Math.round)`, []int{-1, 4}) // of the whole orbit
	b.expect(`$('phase').value > 2`, true)                               // it moves by itself
	b.eval(`$('phase').value = 6; $('phase').oninput()`)
	b.expect(textOf("phase-value"), "0.25")
	b.expect(corner, "1.00")
	b.expect(`$('animate').ariaPressed`, false)
	b.screenshot("orbit")

	b.press("ArrowRight")
	b.expectLabel(orbitOnInterval)
	b.expect(textOf("facts")+`.includes('uncertainat point 7, a crowded spectrum')`, true)
	b.expect(`solution.scene.graph.length > 1`, true)
	b.eval(`$('subject').focus()`)
	b.press("ArrowDown")
	b.expect(`solution.scene.sheet?.names`, []string{"x", "t"})
	b.expect(`solution.scene.sheet.box[1]`, []float64{0, 7.75})
	b.screenshot("history")
}
