//! One `fits serve` on the loopback interface as another's checker.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

use super::super::files::{Scratch, pdf, pdf_holding, stream};

struct Server {
    process: Child,
    address: String,
}

impl Server {
    fn start(scratch: &Scratch) -> Self {
        let mut command = crate::support::command(scratch.root());
        command
            .args(["serve", "--listen", "127.0.0.1:0", "--max-upload", "3M"])
            .stderr(Stdio::piped());
        let mut server = Self {
            process: command.spawn().unwrap(),
            address: String::new(),
        };
        let greeting = BufReader::new(server.process.stderr.as_mut().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap();
        server.address = greeting.split('/').nth(2).unwrap().to_owned();
        server
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process
            .kill()
            .and_then(|()| self.process.wait())
            .unwrap();
    }
}

#[test]
fn a_server_is_a_remote_checker_until_it_stops() {
    let scratch = Scratch::new();
    let (local, server) = (
        scratch.fits("check --wait cut.pdf"),
        Server::start(&scratch),
    );
    assert_eq!(
        scratch
            .fits(&format!("modules --add Far {}", server.address))
            .expect(0)
            .get("location"),
        server.address
    );
    assert!(
        scratch
            .fits("modules --info Far")
            .all("name")
            .contains(&"pdf-structure".to_owned())
    );
    assert_eq!(
        scratch.fits("check --wait cut.pdf").expect(3).text,
        local.text.replace(">Pdf<", ">Far<")
    );
    scratch.write("ü &+#.pdf", pdf("", &[stream("", &vec![b' '; 2 << 20])]));
    assert_eq!(
        scratch
            .fits("check --wait .")
            .expect(3)
            .all("conformancechecker"),
        ["Far", "Far", "", "Far"]
    );
    scratch
        .fits("check --wait --configuration tiff-structure good.pdf")
        .expect(3);
    assert_eq!(
        scratch.fits("check good.pdf").get("conformancechecker"),
        "Far"
    );
    assert_eq!(
        scratch.job_in_state("1001", "Finished").get("result"),
        "conforms"
    );
    scratch.assert_error("check --wait --checker Far note.txt", "1001");
    scratch.write("large.pdf", pdf("", &[stream("", &vec![b' '; 4 << 20])]));
    assert!(
        scratch
            .fits("check --wait large.pdf")
            .expect(1)
            .get("message")
            .contains("limit")
    );
    scratch.assert_error(
        &format!("modules --add http://{}/checkers/Nobody", server.address),
        "1002",
    );

    scratch.fits("modules --remove Far").expect(0);
    scratch
        .fits(&format!("modules --edit Pdf {}", server.address))
        .expect(0);
    assert_eq!(scratch.fits("modules --info Pdf").all("extension"), ["pdf"]);
    scratch.fits("check --wait good.pdf").expect(0);
    drop(server);
    scratch.assert_error("check --wait good.pdf", "1002");
}

#[test]
fn an_extension_sends_an_attachment_to_a_server() {
    let scratch = Scratch::new();
    let server = Server::start(&scratch);
    scratch.write("a.pdf", pdf_holding("inner.doc", &pdf("", &[])[..99]));
    let cc = format!(
        "<signature type='fext'>doc</signature><api>http</api><path>{}/checkers/Pdf</path>",
        server.address
    );
    scratch.write(
        "policy.xml",
        format!("<policy><extension><cc>{cc}</cc></extension></policy>"),
    );
    let answer = scratch
        .fits("check --wait --policy policy.xml a.pdf")
        .expect(3);
    assert_eq!(
        answer.all("path")[2],
        "a.pdf > attachment 'inner.doc' in object 10"
    );
}
