package page

import (
	"bufio"
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pdeauto/pdeauto/cmd/pdeauto/internal/sample/sampletest"
)

// A browser is a tab of headless Chromium, driven through a pipe by the
// DevTools protocol. It fails the test if the page throws, or loads anything.
type browser struct {
	t       *testing.T
	in      *os.File
	out     *bufio.Reader
	id      int
	session string
}

// object is a JSON object of the protocol.
type object = map[string]any

func newBrowser(t *testing.T) *browser {
	sampletest.Require(t, "chromium", "--version")
	profile := t.TempDir()
	args := []string{
		"--headless", "--remote-debugging-pipe", "--user-data-dir=" + profile, "--disable-gpu", "--disable-quic", "--no-first-run",
		"--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	theirIn, in, err := os.Pipe()
	must(t, err)
	out, theirOut, err := os.Pipe()
	must(t, err)
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	cmd := exec.CommandContext(ctx, "chromium", append(args, "about:blank")...)
	cmd.ExtraFiles = []*os.File{theirIn, theirOut}
	cmd.Stderr = new(strings.Builder) // so that Wait waits for the helper processes too
	cmd.WaitDelay = 10 * time.Second
	must(t, cmd.Start())
	theirIn.Close()
	theirOut.Close()
	t.Cleanup(func() {
		fmt.Fprint(in, `{"id":0,"method":"Browser.close"}`+"\x00")
		_ = cmd.Wait()
		cancel()
		in.Close()
		out.Close()
	})
	b := &browser{t: t, in: in, out: bufio.NewReader(out)}
	target := b.call("Target.createTarget", object{"url": "about:blank"})["targetId"]
	b.session = b.call("Target.attachToTarget", object{"targetId": target, "flatten": true})["sessionId"].(string)
	for _, domain := range []string{"Runtime", "Log", "Network"} {
		b.call(domain+".enable", object{})
	}
	b.resize(1300, 800)
	return b
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (b *browser) call(method string, params object) object {
	b.t.Helper()
	b.id++
	request := object{"id": b.id, "method": method, "params": params}
	if b.session != "" {
		request["sessionId"] = b.session
	}
	text, err := json.Marshal(request)
	must(b.t, err)
	_, err = b.in.Write(append(text, 0))
	must(b.t, err)
	for {
		text, err := b.out.ReadBytes(0)
		must(b.t, err)
		var reply struct {
			ID            int
			Method        string
			Result, Error object
			Params        struct {
				Request struct{ URL string }
				Entry   struct{ Level string }
			}
		}
		must(b.t, json.Unmarshal(text[:len(text)-1], &reply))
		switch {
		case reply.Error != nil, reply.Method == "Runtime.exceptionThrown", reply.Params.Entry.Level == "error",
			reply.Method == "Network.requestWillBeSent" && !strings.HasSuffix(reply.Params.Request.URL, ".html"):
			b.t.Fatalf("%s: %s", method, text[:len(text)-1])
		case reply.ID == b.id:
			return reply.Result
		}
	}
}

func (b *browser) resize(width, height int) {
	b.call("Emulation.setDeviceMetricsOverride", object{"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false})
}

func (b *browser) open(path string) {
	b.t.Helper()
	b.call("Page.navigate", object{"url": (&url.URL{Scheme: "file", Path: path}).String()})
	b.expect(`document.getElementById('solution')?.dataset.label !== undefined`, true)
}

func (b *browser) eval(expression string) any {
	b.t.Helper()
	result := b.call("Runtime.evaluate", object{"expression": expression, "returnByValue": true, "awaitPromise": true})
	if result["exceptionDetails"] != nil {
		b.t.Fatalf("%s: %v", expression, result["result"])
	}
	return result["result"].(object)["value"]
}

// expect waits for an expression to have a value.
func (b *browser) expect(expression string, want any) {
	b.t.Helper()
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		got := b.eval(expression)
		if fmt.Sprint(got) == fmt.Sprint(want) {
			return
		}
		if time.Now().After(deadline) {
			b.t.Fatalf("%s is %v, want %v", expression, got, want)
		}
	}
}

// centre returns where the middle of the first element that matches a selector is.
func (b *browser) centre(selector string) (x, y float64) {
	b.t.Helper()
	box := b.eval(fmt.Sprintf(`document.querySelector(%q).getBoundingClientRect().toJSON()`, selector)).(object)
	return box["x"].(float64) + box["width"].(float64)/2, box["y"].(float64) + box["height"].(float64)/2
}

func (b *browser) hover(x, y float64) {
	b.call("Input.dispatchMouseEvent", object{"type": "mouseMoved", "x": x, "y": y})
}

func (b *browser) wheel(x, y, by float64) {
	b.call("Input.dispatchMouseEvent", object{"type": "mouseWheel", "x": x, "y": y, "deltaX": 0, "deltaY": by})
}

const shift = 8 // the protocol's modifier

func (b *browser) drag(x, y, dx, dy float64, modifiers int) {
	for i, kind := range []string{"mousePressed", "mouseMoved", "mouseReleased"} {
		t := float64(min(i, 1))
		b.call("Input.dispatchMouseEvent", object{"type": kind, "x": x + t*dx, "y": y + t*dy, "button": "left", "clickCount": 1, "modifiers": modifiers})
	}
}

func (b *browser) click(selector string) {
	b.t.Helper()
	x, y := b.centre(selector)
	b.drag(x, y, 0, 0, 0)
}

func (b *browser) press(key string) {
	code := map[string]int{"End": 35, "Home": 36, "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40, " ": 32}[key]
	for _, kind := range []string{"rawKeyDown", "keyUp"} {
		b.call("Input.dispatchKeyEvent", object{"type": kind, "key": key, "windowsVirtualKeyCode": code})
	}
}

// screenshot saves the tab among the test's artifacts, which go test keeps with -artifacts.
func (b *browser) screenshot(name string) {
	image, err := base64.StdEncoding.DecodeString(b.call("Page.captureScreenshot", object{})["data"].(string))
	must(b.t, err)
	must(b.t, os.WriteFile(filepath.Join(b.t.ArtifactDir(), name+".png"), image, 0o666))
}
